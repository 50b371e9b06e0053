package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CertificateTest {
  private static final Epsilon ONE = Epsilon.of(1);
  private static final StaircaseLaw GOOD = LawBuilder.STANDARD.plan(ONE, 3, 3);

  @ParameterizedTest
  @ValueSource(doubles = {0.4, 1, 5, 30})
  void everyNeighbouringPairAgreesWithIt(double value) {
    Epsilon epsilon = Epsilon.of(value);
    for (long narrowPoints = 1; narrowPoints <= 8; narrowPoints++) {
      StaircaseLaw law = LawBuilder.STANDARD.plan(epsilon, 3, narrowPoints);
      Certificate certificate = Certificate.check(law, epsilon);
      double loss = bruteForceLoss(law);
      assertThat(certificate.certifiedEpsilon()).isCloseTo(loss, within(1e-13)).isLessThan(value);

      // A move by a whole period carries the most mass off the end: half of the last period's.
      double escaped = 0;
      for (int place = 1; place <= 8; place++) {
        escaped += Laws.mass(law, Laws.bound(law) - place).doubleValue();
      }
      assertThat(certificate.log2Delta())
          .isCloseTo(Math.log(escaped) / Math.log(2) + 1, within(1e-6))
          .isLessThanOrEqualTo(-128);
    }
  }

  @Test
  void rejectsAnyPeriodCoinThatIsRoundedDown() {
    for (int j = 0; j < GOOD.periodCoins().size(); j++) {
      List<Coin> coins = new ArrayList<>(GOOD.periodCoins());
      coins.set(j, lowered(coins.get(j)));
      assertLeaksAndIsRejected(new StaircaseLaw(3, 3, coins, GOOD.wideCoin(), GOOD.tries()));
    }
  }

  @Test
  void rejectsAWideCoinThatIsRoundedDown() {
    assertLeaksAndIsRejected(
        new StaircaseLaw(3, 3, GOOD.periodCoins(), lowered(GOOD.wideCoin()), GOOD.tries()));
  }

  @Test
  void rejectsAnExtraTryWhichMakesTheWideBranchRarer() {
    assertLeaksAndIsRejected(
        new StaircaseLaw(3, 3, GOOD.periodCoins(), GOOD.wideCoin(), GOOD.tries() + 1));
  }

  @Test
  void rejectsAPeriodThatIsHeavierThanTheOneBefore() {
    List<Coin> coins = new ArrayList<>(GOOD.periodCoins());
    Coin last = coins.get(coins.size() - 1);
    coins.set(coins.size() - 1, new Coin(last.threshold(), last.bits() - 2));
    assertLeaksAndIsRejected(new StaircaseLaw(3, 3, coins, GOOD.wideCoin(), GOOD.tries()));
  }

  @Test
  void rejectsATailThatIsCutShort() {
    assertThatIllegalStateException()
        .isThrownBy(() -> new NoisePlan(ONE, new LawBuilder(14, 64).plan(ONE, 3, 3)))
        .withMessageContaining("delta 2^-91");
  }

  @Test
  void theRationalForExpLiesJustAboveIt() {
    // 1/e to 50 places, rounded down; the next digit is 7.
    BigInteger digits = new BigInteger("36787944117144232159552377016146086744581113103176");
    BigInteger unit = BigInteger.TEN.pow(50);
    Fraction bound = SafeRounding.expOfMinus(BigDecimal.ONE);
    assertThat(bound.minus(new Fraction(digits.add(BigInteger.ONE), unit)).doubleValue())
        .isBetween(0.0, 1e-45);
  }

  @Test
  void aCertifiedEpsilonIsRoundedUp() {
    // The nearest doubles to ln 2 and to 0.3 are both below them.
    assertThat(SafeRounding.minusLog(Fraction.of(1, 2))).isEqualTo(Math.nextUp(StrictMath.log(2)));
    assertThat(SafeRounding.up(new BigDecimal("0.3"))).isEqualTo(Math.nextUp(0.3));
  }

  private static Coin lowered(Coin coin) {
    return new Coin(coin.threshold().subtract(BigInteger.ONE), coin.bits());
  }

  private static void assertLeaksAndIsRejected(StaircaseLaw law) {
    assertThat(bruteForceLoss(law)).isGreaterThan(1);
    assertThatIllegalStateException().isThrownBy(() -> new NoisePlan(ONE, law));
  }

  /** Returns the largest log ratio between two values of N that are at most a period apart. */
  private static double bruteForceLoss(StaircaseLaw law) {
    double[] masses =
        IntStream.range(-Laws.bound(law), Laws.bound(law))
            .mapToDouble(value -> Laws.mass(law, value).doubleValue())
            .toArray();
    double worst = 0;
    for (int i = 0; i < masses.length; i++) {
      for (int j = i + 1; j <= i + law.periodPoints() && j < masses.length; j++) {
        worst = Math.max(worst, Math.abs(Math.log(masses[i] / masses[j])));
      }
    }
    return worst;
  }
}
