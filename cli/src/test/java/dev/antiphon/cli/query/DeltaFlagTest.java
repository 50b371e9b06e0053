package dev.antiphon.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeltaFlagTest {
  private static final String DELTA = " --epsilon 1 --delta 1e-6 --users 2";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sum %s --column x --min 0 --max 1 | /estimate | 600 | 4.2247",
        "mean %s --column x --min 0 --max 1 | /estimate | 0.6 | 0.0042247",
        "count %s --where y=0.8 | /estimate | 1000 | 4.2247",
        "histogram %s --column x --bins 0,0.5,1 | /rows | 1000 | 5.9746",
        "vector %s --columns x,y --min 0 --max 1 | /estimates/y | 800 | 5.9746",
        "vector %s --columns x,y --l1 0.7 | /estimates/y | 400 | 5.9146",
        "vector %s --columns x,y --l2 0.5 | /estimates/y | 400 | 4.2247"
      })
  void everyStatisticHasACuratorsError(String command, String place, double truth, double error)
      throws IOException {
    JsonNode answer = Run.of(command + DELTA + " --json", file()).json();
    assertThat(answer.get("expectedError").asDouble()).isCloseTo(error, withinPercentage(0.5));
    // Six deviations are passed by chance 2e-9 of the time.
    assertThat(answer.at(place).asDouble()).isCloseTo(truth, within(6 * error));
    assertThat(answer.get("guarantee").asText())
        .contains("epsilon 1 and delta 1e-6", "mu 0.236704");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--l2 1 --epsilon 1 | give --delta",
        "--l2 1 --epsilon 1 --delta 0.5 | --delta: delta must be",
        "--l2 1 --epsilon 0.01 --delta 1e-6 | mu must be at least 0.01",
        "--l2 1 --epsilon 1 --delta 1e-6 --mechanism divisible | --mechanism: a delta needs the ring",
        "--l2 1 --l1 1 --epsilon 1 --delta 1e-6 | either --min and --max"
      })
  void whatDoesNotFitIsRefusedByName(String flags, String cause) throws IOException {
    Run.of("vector %s --columns x,y " + flags, file()).assertRefused(cause);
  }

  @Test
  void aPlanAndAnExplanationSayWhichKindHasLessError() throws IOException {
    JsonNode plan = Run.of("plan --statistic count --json" + DELTA).json();
    assertThat(plan.get("lessError").asText()).isEqualTo("pure");
    assertThat(plan.get("errorRatio").asDouble()).isBetween(3.0, 3.2);
    assertThat(Run.of("plan" + DELTA).text()).contains("gaussian", "ring", "without --delta");
    String sums =
        IntStream.range(1, 30)
            .mapToObj(i -> "SUM(x * x + " + i + " * y) AS s" + i)
            .collect(Collectors.joining(", "));
    JsonNode explained =
        Run.of(
                "sql %s %s --bounds x=0:1 --bounds y=0:1 --explain --json" + DELTA,
                file(),
                "SELECT " + sums + " FROM data")
            .json();
    assertThat(explained.at("/gaussian/lessError").asText()).isEqualTo("gaussian");
  }

  private Path file() throws IOException {
    return Files.writeString(folder.resolve("rows.csv"), "x,y\n" + "0.6,0.8\n".repeat(1000));
  }
}
