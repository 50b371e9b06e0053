package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A fit on three real nodes. */
class FitClusterTest {
  private static final String FIT =
      "fit %s --bounds x=0:9 --bounds y=0:30 --epsilon 20 --delta 1e-6 --id m";

  @TempDir Path root;

  @Test
  @Timeout(300)
  void itIsOneEntryInEachLogAndOutlivesARestartOfTheServer() throws Exception {
    String table =
        IntStream.range(0, 900)
            .mapToObj(i -> i % 10 + "," + (2 * (i % 10) + i % 7) + "\n")
            .collect(Collectors.joining("", "x,y\n", ""));
    try (TrialParties parties =
        TrialParties.init(root, table, " --gaussian-budget 21 --delta 1e-6", "max-epsilon = 30")
            .start()) {
      CompletableFuture<Run> asked =
          CompletableFuture.supplyAsync(() -> parties.query(FIT + " --json", "y ~ x"));
      await()
          .atMost(Duration.ofMinutes(4))
          .pollInterval(Duration.ofMillis(10))
          .until(() -> parties.call("server", "/v1/releases/m~2", null).statusCode() == 200);
      parties.server().close();
      parties.startServer();

      Run first = asked.get();
      JsonNode fit = (first.code() == 0 ? first : parties.query(FIT + " --json", "y ~ x")).json();
      assertThat(fit.at("/coefficients/1/estimate").asDouble()).isCloseTo(2, within(0.3));
      assertThat(Run.of("releases %s --json", root.resolve("server")).json().get("releases"))
          .hasSize(1);
      assertThat(Run.of("releases %s m", root.resolve("server")).text()).contains("Std. error");
      assertThat(Run.of("log %s --json", root.resolve("user-1")).json().get("entries"))
          .filteredOn(entry -> entry.path("decision").asText().equals("answered"))
          .singleElement()
          .satisfies(
              entry -> assertThat(entry.path("query").asText()).isEqualTo("linear model y ~ x"));
    }
  }
}
