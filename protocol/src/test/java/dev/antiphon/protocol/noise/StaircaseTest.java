package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StaircaseTest {
  private static final double PART_IN_A_MILLION = 1e-4;

  @ParameterizedTest
  @CsvFileSource(resources = "optimal-cost.csv", numLinesToSkip = 1)
  void matchesTheReference(String epsilon, double power, double gamma, double cost) {
    for (Loss loss : List.of(Loss.power(power), x -> Math.pow(Math.abs(x), power))) {
      Staircase.Optimum optimum = Staircase.optimum(Epsilon.of(epsilon), 3, loss);
      assertThat(optimum.cost())
          .isCloseTo(cost * Math.pow(3, power), withinPercentage(PART_IN_A_MILLION));
      assertThat(optimum.gamma()).isCloseTo(gamma, withinPercentage(1e-3));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.0001, 0.3, 30})
  void aCallersOwnFunctionAgreesWithTheClosedForm(double value) {
    Epsilon epsilon = Epsilon.of(value);
    assertThat(Staircase.optimum(epsilon, 2, x -> x * x).cost())
        .isCloseTo(Staircase.optimum(epsilon, 2, Loss.squared()).cost(), withinPercentage(1e-7));
    for (double gamma : new double[] {0, 0.2, 1}) {
      assertThat(Staircase.cost(epsilon, gamma, 2, x -> Math.abs(x) - 1e-3) + 1e-3)
          .isCloseTo(Staircase.cost(epsilon, gamma, 2, Loss.absolute()), withinPercentage(1e-7));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0.0001, 0, 0.3",
    "0.0001, 20000, 0.7",
    "1, 0, 0.3",
    "1, 100, 0.25",
    "30, 0, 0.3",
    "30, 2, 0.001"
  })
  void theBestStairEndsWhereAThresholdLossJumps(double epsilon, int periods, double place) {
    double b = Math.exp(-epsilon);
    double beyond = Math.exp(-epsilon * periods) * b / (b + (1 - b) * place);
    Staircase.Optimum optimum =
        Staircase.optimum(Epsilon.of(epsilon), 1, x -> Math.abs(x) > periods + place ? 1 : 0);
    assertThat(optimum.cost()).isCloseTo(beyond, withinPercentage(PART_IN_A_MILLION));
    assertThat(optimum.gamma()).isCloseTo(place, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({"1, 16, 0", "1, 16, 0.51", "5, 3.14159, 0.2", "0.01, 7.3, 0", "2, 1000, 0.5"})
  void evenlySpacedJumpsAreNotMistakenForALine(double epsilon, double sensitivity, double offset) {
    double expected = 0;
    for (int jump = 1; jump < 40 * sensitivity / epsilon; jump++) {
      expected += Laws.staircaseTail(epsilon, 0.4, (jump - offset) / sensitivity);
    }
    Loss loss = x -> Math.floor(Math.abs(x) + offset);
    assertThat(Staircase.cost(Epsilon.of(epsilon), 0.4, sensitivity, loss))
        .isCloseTo(expected, withinPercentage(PART_IN_A_MILLION));
  }

  @Test
  void aConstantLossCostsItsValue() {
    assertThat(Staircase.optimum(Epsilon.of(1), 1, x -> -7).cost()).isEqualTo(-7);
  }

  @Test
  void aHighPowerWorksAsLongAsItsCostIsADouble() {
    double unit = Staircase.optimum(Epsilon.of(1), 1, Loss.power(38)).cost();
    assertThat(Staircase.optimum(Epsilon.of(1), 5e5, Loss.power(38)).cost())
        .isCloseTo(unit * Math.pow(5e5, 38), withinPercentage(PART_IN_A_MILLION));
  }

  @Test
  void refusesALossThatBreaksItsContract() {
    refuses(x -> Double.NaN, "NaN");
    refuses(x -> Math.sqrt(9 - x * x) * 0, "NaN");
    refuses(x -> Math.log(Math.abs(x)), "must be finite");
    refuses(x -> x, "must be even");
    refuses(x -> x < 0 ? 2 * x * x : x * x, "must be even");
    refuses(x -> -x * x, "must not decrease");
    refuses(x -> Math.abs(x) > 0.4 && Math.abs(x) < 0.5 ? 0 : x * x, "must not decrease");
    refuses(x -> Math.exp(Math.abs(x)), "grows too fast");
    refuses(x -> Math.abs(x) > 5 ? Double.POSITIVE_INFINITY : 0, "grows too fast");
    refuses(Loss.power(1000), "grows too fast");
  }

  @Test
  void refusesBadNumbers() {
    Epsilon one = Epsilon.of(1);
    for (double bad : new double[] {-1, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Staircase.optimum(one, bad, Loss.squared()))
          .withMessageContaining("sensitivity must be");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Staircase.cost(one, bad, 1, Loss.squared()))
          .withMessageContaining("gamma must be");
    }
  }

  private static void refuses(Loss loss, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Staircase.optimum(Epsilon.of(1), 1, loss))
        .withMessageContaining(reason);
  }
}
