package dev.antiphon.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FormulaCommandsTest {
  private static final String FIT =
      "fit %s %s --users 2 --bounds x=0:10 --keys died=no,yes --delta 1e-6";

  @TempDir Path folder;

  /** The odds of death double with each unit of x. */
  private Path table(int rows) throws IOException {
    Random random = new Random(1);
    Stream<String> lines =
        IntStream.range(0, rows)
            .mapToObj(
                i ->
                    i % 11
                        + ","
                        + (random.nextDouble() < 1 / (1 + Math.pow(2, 6 - i % 11)) ? "yes," : "no,")
                        + (1 + random.nextInt(9)));
    return Files.write(
        folder.resolve("rows.csv"), Stream.concat(Stream.of("x,died,days.seen"), lines).toList());
  }

  @Test
  void aFitIsATableOfRatiosAndHasItsFieldsInJson() throws IOException {
    JsonNode fit =
        Run.of(FIT + " --family logistic --epsilon 20 --json", table(4000), "died ~ x").json();

    JsonNode slope = fit.at("/coefficients/1");
    assertThat(fit.at("/coefficients/0/term").asText()).isEqualTo("(Intercept)");
    assertThat(slope.fieldNames())
        .toIterable()
        .containsExactly(
            "term",
            "estimate",
            "standardError",
            "noiseError",
            "low",
            "high",
            "ratio",
            "ratioLow",
            "ratioHigh");
    assertThat(slope.get("ratio").asDouble()).isCloseTo(2, within(0.2));
    assertThat(fit.at("/covariance/1/1").asDouble())
        .isCloseTo(Math.pow(slope.get("standardError").asDouble(), 2), within(1e-12));
    assertThat(fit.get("warnings")).isEmpty();
  }

  @Test
  void aWarningIsInEveryFormOfOutput() throws IOException {
    Path csv = folder.resolve("fit.csv");

    Run run =
        Run.of(
            FIT + " --keys %s --pieces 2 --epsilon 0.1 --csv %s",
            table(22),
            "Surv(x, died) ~ days.seen",
            "days.seen=1,2",
            csv);

    assertThat(run.code()).isZero();
    assertThat(run.out()).contains("Warning", "Hazard ratio", "days.seen2", "are widened");
    assertThat(Files.readAllLines(csv))
        .first()
        .isEqualTo(
            "term,estimate,standardError,noiseError,low,high,ratio,ratioLow,ratioHigh,warning");
    assertThat(Files.readAllLines(csv).get(3))
        .startsWith("days.seen2,")
        .matches(".*[a-z]{4} [a-z]+.*");
  }

  @Test
  void curvesArePureOrGaussianAndExplainSpendsNothing() throws IOException {
    Path file = table(200);
    String curves = "survival %s %s --users 2 --keys died=no,yes --times 3,6 --epsilon 5";

    assertThat(Run.of(curves, file, "Surv(days.seen, died) ~ 1").text())
        .contains("at risk", "pure differential privacy");
    assertThat(
            Run.of(curves + " --delta 1e-6 --json", file, "Surv(days.seen, died) ~ I(x > 5)")
                .json()
                .get("table"))
        .hasSize(4);
    assertThat(Run.of(FIT + " --family logistic --epsilon 1 --explain", file, "died ~ x").text())
        .contains("2 coefficients", "Nothing was spent");
  }

  @Test
  void badInputNamesItsCauseAndItsFlag() throws IOException {
    Path file = table(5);

    Run.of(FIT + " --epsilon 1", file, "x ~ days.seen")
        .assertRefused("column 5 of the formula", "--bounds days.seen=LO:HI");
    Run.of(FIT + " --epsilon 1", file, "x ~ dyas").assertRefused("there is no column dyas");
    Run.of(FIT + " --epsilon 1 --family probit", file, "x ~ died").assertRefused("--family");
    Run.of(FIT + " --epsilon 1", file, "died ~ x").assertRefused("logistic");
    Run.of("fit %s %s --bounds x=0:1 --epsilon 1", file, "x ~ 1").assertRefused("give --delta");
  }
}
