package dev.antiphon.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Real rounds, so nothing is seeded. Values are checked at epsilon 30, to within one sensitivity
 * for each share of epsilon: each check is then a false alarm with probability under 1e-10.
 */
class FileCommandsTest {
  private static final Path EXAMPLE = Path.of("../config/example.csv");
  private static final String FEW = " --users 3 --collusion 1 --json";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"ring", "rotated", "divisible"})
  void aSumHasTheFieldsThatScriptsRelyOn(String mechanism) throws IOException {
    JsonNode sum =
        Run.of(
                "sum %s --column AGE --min -10 --max 100 --epsilon 30 --mechanism %s" + FEW,
                EXAMPLE,
                mechanism)
            .json();
    double estimate = sum.get("estimate").asDouble();
    assertThat(estimate).isCloseTo(23_605, within(110.0));
    assertThat(estimate)
        .isStrictlyBetween(sum.at("/interval95/0").asDouble(), sum.at("/interval95/1").asDouble());
    assertThat(sum.toString())
        .contains(
            "\"rows\":500,\"users\":3,\"collusion\":1,\"mechanism\":\"" + mechanism,
            "\"epsilon\":30,");
    assertThat(sum.get("expectedCost").asDouble()).isGreaterThan(sum.get("optimalCost").asDouble());
    assertThat(sum.get("bytes").asLong()).isPositive();
    assertThat(sum.get("seconds").asDouble()).isPositive();
  }

  @Test
  void extremeCellsAreClampedAndATotalMayBeNegative() throws IOException {
    Path file = file("v\n" + "-1e+05\n1e999999999\n1e-999999999\n-1e999999999\n".repeat(25));
    JsonNode mean =
        Run.of("mean %s --column v --min -20 --max -10 --epsilon 30" + FEW, file).json();
    assertThat(mean.get("estimate").asDouble()).isCloseTo(-15, within(0.1));
  }

  @Test
  void aMeanSkipsGapsOrFillsThem() throws IOException {
    Path file = file("id,v\n" + "1,8\n2,NA\n".repeat(200));
    String mean = "mean %s --column v --min 0 --max 10 --epsilon 30" + FEW;
    assertThat(Run.of(mean + " --missing skip", file).json().get("estimate").asDouble())
        .isCloseTo(8, within(0.2));
    assertThat(Run.of(mean + " --missing 2", file).json().get("estimate").asDouble())
        .isCloseTo(5, within(0.2));
    Run.of(mean, file).assertRefused("line 3", "--missing NUMBER", "--missing skip");
  }

  @Test
  void aCountIsAWholeNumber() throws IOException {
    JsonNode count = Run.of("count %s --where smoker=Yes --epsilon 30" + FEW, EXAMPLE).json();
    assertThat(count.get("estimate").toString()).isEqualTo("91");
  }

  @Test
  void aHistogramMapsLabelsToCountsAndDrawsBars() throws IOException {
    Path file = file("c,v\n" + "Zürich,1\nZÜRICH,5\n\"a,b\",10\nx,11\n".repeat(50));
    JsonNode cells =
        Run.of("histogram %s --column c --categories zürich,\"a,b\" --epsilon 30" + FEW, file)
            .json()
            .get("estimates");
    assertThat(cells.fieldNames()).toIterable().containsExactly("zürich", "a,b", "(other)");
    assertThat(cells.get("zürich").asInt()).isCloseTo(100, within(1));
    assertThat(cells.get("a,b").asInt()).isCloseTo(50, within(1));
    assertThat(Run.of("histogram %s --column v --bins 0,5,10 --epsilon 30 --users 2", file).text())
        .containsPattern("\\[5, 10] +(99|100|101) .* [#█]{30}\\R")
        .contains("epsilon in 2 shares of 15", "collusion 1", "independent local noise");
  }

  @Test
  void vectorsHaveBoundsOrANorm() throws IOException {
    Path file = file("a,b\n" + "30,-10\n0,0\n".repeat(100));
    JsonNode bounded =
        Run.of("vector %s --columns a,b --min -5 --max 2,5 --epsilon 30" + FEW, file).json();
    assertThat(bounded.at("/estimates/a").asDouble()).isCloseTo(200, within(14.0));
    assertThat(bounded.at("/estimates/b").asDouble()).isCloseTo(-500, within(20.0));
    JsonNode clipped = Run.of("vector %s --columns a,b --l1 4 --epsilon 30" + FEW, file).json();
    assertThat(clipped.get("mechanism").asText()).isEqualTo("divisible");
    assertThat(clipped.at("/estimates/a").asDouble()).isCloseTo(300, within(8.0));
    assertThat(clipped.at("/estimates/b").asDouble()).isCloseTo(-100, within(8.0));
    assertThat(Run.of("vector %s --columns a,b --l1 4 --epsilon 1 --users 2", file).text())
        .contains("each user adds a whole Laplace");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          sum AGE --epsilon 0                                  | --epsilon: epsilon must be a number from 0.0001 to 30
          sum AGE --epsilon NaN                                | --epsilon:
          sum AGE --epsilon 31                                 | --epsilon:
          sum AGE                                              | missing '--epsilon=E'
          sum --column age --min 5 --max 5 --epsilon 1         | --max: max (5) must be above min (5)
          sum --column age --min 0 --max Infinity --epsilon 1  | --max: expected a finite number
          sum --column age --min 0 --max 1e999999999 --epsilon 1 | max must lie between
          sum --column wage --min 0 --max 1 --epsilon 1        | income
          sum --column region --min 0 --max 1 --epsilon 1      | line 2
          sum AGE --epsilon 1 --collusion 5                    | --collusion must be from 0 to 4
          sum AGE --epsilon 1 --users 1                        | --users must be from 2
          sum AGE --epsilon 1 --users many                     | --users: 'many' is not a whole number
          sum AGE --epsilon 1 --mechanism gauss                | --mechanism: expected one of ring, rotated, divisible
          sum AGE --epsilon 1 --epsilon0 0.5                   | need --mechanism rotated
          sum AGE --epsilon 1 --mechanism rotated --epsilon0 1 | --epsilon0: epsilon0 (1) must be below
          sum AGE --epsilon 1 --loss cubic                     | --loss:
          sum AGE --epsilon 1 --missing drop                   | --missing: expected skip or a number
          mean AGE --epsilon 0.0001 --missing skip             | --epsilon: epsilon must be at least 0.0002
          count --where smoker --epsilon 1                     | --where: expected COLUMN=VALUE
          count --where age>=40 --epsilon 1                    | --where: the only comparison
          count --where a=b --epsilon 1 --mechanism divisible  | --mechanism: counts and histograms need
          histogram --column age --epsilon 1                   | either --categories or --bins
          histogram --column age --bins 5,1 --epsilon 1        | --bins: bin edges must rise
          histogram --column region --categories a,A --epsilon 1 | --categories: the category "A" is given twice
          histogram --column age --bins 0,...,9999 --users 100000 --epsilon 1 | 100000 users in one process needs a heap of
          vector --columns a,b --min 0 --max 1,2,3 --epsilon 1 | --max: give one bound, or one for each
          vector --columns a,b --min 0 --l1 1 --epsilon 1      | either --min and --max, or --l1
          vector --columns a,b --l1 1 --epsilon 1 --mechanism rotated | --mechanism: an L1 bound needs the divisible
          """)
  void badInputIsNamed(String line, String cause) {
    Run.of(line.replace("AGE", "--column age --min 0 --max 100") + " %s", EXAMPLE)
        .assertRefused(cause);
  }

  @Test
  void aBadFileIsNamedWithItsLine() throws IOException {
    String sum = "sum %s --column v --min 0 --max 1 --epsilon 1";
    Run.of(sum, folder.resolve("absent.csv")).assertRefused("absent.csv", "no such file");
    Run.of(sum, file("v\n")).assertRefused("data.csv", "no rows");
    Run.of(sum, file("v\n1\nNaN\n")).assertRefused("data.csv", "line 3");
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("data.csv"), text);
  }
}
