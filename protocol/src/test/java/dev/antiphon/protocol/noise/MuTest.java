package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.SplittableRandom;
import org.hipparchus.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MuTest {
  private static final Delta DELTA = Delta.of("1e-6");
  private static final BigDecimal HAIR = new BigDecimal("1e-60");

  @ParameterizedTest
  @CsvSource({"1, 0.236704, 1", "3, 0.647726, 7", "6, 1.1963, 25", "10, 1.84813, 60"})
  void aBudgetPaysForMoreQueriesThanItsEpsilon(String epsilon, String expected, int queries) {
    Mu budget = Mu.of(Epsilon.of(epsilon), DELTA);
    assertThat(budget).hasToString(expected);
    assertThat(budget.squared().divideToIntegralValue(Mu.of(Epsilon.of(1), DELTA).squared()))
        .isEqualByComparingTo(BigDecimal.valueOf(queries));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e-15", "1e-6", "0.01"})
  void bothConversionsEndAtTheLastDigitThatIsPrivate(String text) {
    Delta delta = Delta.of(text);
    for (double epsilon : new double[] {0.001, 1, 300}) {
      BigDecimal mu = Mu.greatest(BigDecimal.valueOf(epsilon), delta);
      assertThat(mu.precision()).isLessThanOrEqualTo(6);
      assertThat(leastDelta(mu.doubleValue(), epsilon)).isLessThan(delta.doubleValue());
      assertThat(leastDelta(next(mu), epsilon)).isGreaterThan(delta.doubleValue());
    }
    for (double value : new double[] {0.03, 20}) {
      BigDecimal epsilon = new Mu(BigDecimal.valueOf(value)).epsilonAt(delta);
      assertThat(epsilon.precision()).isLessThanOrEqualTo(6);
      assertThat(leastDelta(value, epsilon.doubleValue())).isLessThan(delta.doubleValue());
      assertThat(leastDelta(value, previous(epsilon))).isGreaterThan(delta.doubleValue());
    }
  }

  /** Doubles overflow or cancel here, so these values come from 80-digit arithmetic. */
  @ParameterizedTest
  @CsvSource({
    "0, 1e-15, 2.50662e-15",
    "0, 0.01, 0.0250669",
    "1e-12, 1e-15, 4.10440e-13",
    "1e-7, 1e-6, 0.00000263005",
    "1000000, 1e-15, 1406.29",
    "1000000, 0.01, 1411.88",
    "1e12, 1e-6, 1.41420e+6",
    "1e-999999999, 1e-6, 2.50662e-6"
  })
  void aBudgetMayBeNothingOrHuge(BigDecimal epsilon, String delta, BigDecimal mu) {
    assertThat(Mu.greatest(epsilon, Delta.of(delta))).isEqualByComparingTo(mu);
    assertThat(Mu.epsilonOfSquared(mu.pow(2), Delta.of(delta))).isLessThanOrEqualTo(epsilon);
  }

  @Test
  void aMuNeverConvertsBackToMoreThanItsEpsilonHoweverManyDigitsThatHas() {
    // The greatest mu at this very epsilon would convert back to 1.00001.
    assertThat(Mu.of(Epsilon.of("1.0000099"), DELTA).epsilonAt(DELTA))
        .isLessThanOrEqualTo(BigDecimal.ONE);
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 6; i++) {
      Epsilon epsilon = Epsilon.of(0.1 * Math.pow(300, random.nextDouble()));
      Delta delta = Delta.of(Math.pow(10, -random.nextDouble(2, 15)));
      assertThat(Mu.of(epsilon, delta).epsilonAt(delta))
          .isLessThanOrEqualTo(epsilon.value())
          .isCloseTo(epsilon.value(), withinPercentage(0.003));
    }
  }

  @Test
  void nextToNothingCostsNoEpsilon() {
    assertThat(Mu.epsilonOfSquared(BigDecimal.ZERO, Delta.of(1e-15))).isZero();
    assertThat(Mu.epsilonOfSquared(new BigDecimal("1e-999999999"), DELTA)).isZero();
    assertThat(new Mu(new BigDecimal("0.025")).epsilonAt(Delta.of(0.01))).isZero();
    assertThat(new Mu(new BigDecimal("0.026")).epsilonAt(Delta.of(0.01))).isPositive();
  }

  @Test
  void aMuThatIsTooSmallIsRefusedWithTheLeastEpsilonThatWouldDo() {
    BigDecimal least = new Mu(new BigDecimal("0.01")).epsilonAt(DELTA);
    assertThat(Mu.of(new Epsilon(least), DELTA)).hasToString("0.01");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Mu.of(Epsilon.of(previous(least)), DELTA))
        .withMessageContainingAll("mu must be at least 0.01", "delta 1e-6", "at least " + least);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.00999", "100.1", "-1", "0.1234567890123", "1e999999999"})
  void refusesAValueOutOfRangeOrWithTooManyPlaces(BigDecimal value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Mu(value))
        .withMessageContaining("mu");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-1e-9", "1e19"})
  void theConversionsRefuseWhatTheyCannotSearch(BigDecimal value) {
    assertThatIllegalArgumentException().isThrownBy(() -> Mu.greatest(value, DELTA));
    assertThatIllegalArgumentException().isThrownBy(() -> Mu.epsilonOfSquared(value, DELTA));
  }

  @Test
  void theSquareAndRhoAreExact() {
    Mu mu = new Mu(new BigDecimal("0.2367040"));
    assertThat(mu.squared()).isEqualTo("0.056028783616");
    assertThat(mu.rho()).isEqualTo("0.028014391808");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.01", "100", "99.123456789012"})
  void travelsAsABareNumberAndIsChecked(String text) throws Exception {
    Mu mu = new Mu(new BigDecimal(text));
    ObjectMapper json = new ObjectMapper();
    ObjectMapper cbor = new CBORMapper();
    assertThat(json.writeValueAsString(mu)).isEqualTo(text);
    assertThat(json.readValue(text, Mu.class)).isEqualTo(mu);
    assertThat(cbor.readValue(cbor.writeValueAsBytes(mu), Mu.class)).isEqualTo(mu);
    assertThatThrownBy(() -> json.readValue("-" + text, Mu.class))
        .hasRootCauseInstanceOf(IllegalArgumentException.class);
  }

  private static double leastDelta(double mu, double epsilon) {
    return tail(epsilon / mu - mu / 2) - Math.exp(epsilon) * tail(epsilon / mu + mu / 2);
  }

  private static double tail(double x) {
    return Erf.erfc(x / Math.sqrt(2)) / 2;
  }

  private static double next(BigDecimal value) {
    return value.add(HAIR, new MathContext(6, RoundingMode.CEILING)).doubleValue();
  }

  private static double previous(BigDecimal value) {
    return value.subtract(HAIR, new MathContext(6, RoundingMode.FLOOR)).doubleValue();
  }
}
