package dev.antiphon.cli.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.antiphon.cli.Main;
import dev.antiphon.node.cluster.internal.HostPort;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class SimulateCommandsTest {
  private static final String SMALL =
      "mechanisms = ring, users = 2\nepsilon = [1, 2], samples = 999";

  @TempDir Path folder;

  private record Ending(int code, String out, String err) {}

  private static Ending antiphon(Object... words) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code = Main.run(out, err, Stream.of(words).map(Object::toString).toArray(String[]::new));
    return new Ending(code, out.toString(), err.toString());
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("x.conf"), text);
  }

  @Test
  void aBadFileExitsTwoAndLeavesTheEarlierResults() throws IOException {
    Path out = folder.resolve("out");
    Ending good = antiphon("simulate", file(SMALL), "--out", out);
    assertThat(good.code()).isZero();
    assertThat(good.out()).contains("measuredCost", "1.918", "report.html");
    String earlier = Files.readString(out.resolve("results.csv"));

    Ending bad = antiphon("simulate", file(SMALL + "\nsampels = 5"), "--out", out);

    assertThat(bad.code()).isEqualTo(2);
    assertThat(bad.err()).contains("line 3, key sampels").hasLineCount(1);
    assertThat(out.resolve("results.csv")).hasContent(earlier);
  }

  @Test
  void refusesAnOutputFolderThatIsAFile() throws IOException {
    Path file = file(SMALL);

    assertThat(antiphon("simulate", file, "--out", file).err()).contains("not a writable folder");
  }

  @Test
  void aWorkerThatStartsFirstRunsEveryTrial() throws IOException {
    HostPort address = HostPort.freeOnLoopback(1).get(0);
    CompletableFuture<Ending> worker =
        CompletableFuture.supplyAsync(() -> antiphon("worker", "--join", address, "--workers", 1));

    Ending simulator =
        antiphon("simulate", file(SMALL), "--out", folder, "--workers", 0, "--listen", address);

    assertThat(simulator.code()).isZero();
    assertThat(worker.join().out()).contains("trials ran here");
  }

  @Test
  void auditReportsItsBoundAndVerdict() throws IOException {
    JsonNode planted =
        new ObjectMapper()
            .readTree(
                antiphon("audit", "--samples", 5000, "--fault", "half-scale", "--json").out());

    assertThat(planted.get("verdict").asText()).isEqualTo("violated");
    assertThat(planted.get("epsilonLowerBound").asDouble()).isBetween(1.5, 2.0);
    assertThat(antiphon("audit", "--samples", 5000).out())
        .contains("No violation", "99% confidence");
    assertThat(antiphon("audit", "--fault", "x").err()).contains("--fault", "known-aggregate");
    assertThat(antiphon("audit", "--epsilon0", 0.5).code()).isEqualTo(2);
  }
}
