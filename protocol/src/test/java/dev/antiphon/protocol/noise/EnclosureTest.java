package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.List;
import java.util.stream.Stream;
import org.hipparchus.dfp.Dfp;
import org.hipparchus.dfp.DfpField;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EnclosureTest {
  private static final DfpField FIELD = new DfpField(100);
  private static final BigDecimal UNITS = new BigDecimal(BigInteger.ONE.shiftLeft(Enclosure.BITS));

  @Test
  void arithmeticHoldsEveryResultOfItsOperandsWhateverTheirSigns() {
    List<BigDecimal> ends = Stream.of("-7.3", "-0.1", "0.3", "11").map(BigDecimal::new).toList();
    for (BigDecimal a : ends) {
      for (BigDecimal b : ends) {
        for (BigDecimal c : ends) {
          for (BigDecimal d : ends) {
            Enclosure x = Enclosure.of(a).upTo(Enclosure.of(b));
            Enclosure y = Enclosure.of(c).upTo(Enclosure.of(d));
            assertHolds(x.plus(y), a.add(c));
            assertHolds(x.minus(y), a.subtract(c));
            assertHolds(x.times(y), a.multiply(c));
            if (c.signum() > 0 && d.signum() > 0) {
              assertHolds(x.over(y), a.divide(c, new MathContext(100)));
            } else {
              assertThatThrownBy(() -> x.over(y)).isInstanceOf(ArithmeticException.class);
            }
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.015625", "0.3", "1", "15.75", "57.7"})
  void rootsAndExponentialsAreRightToOver128Bits(String text) {
    Enclosure x = Enclosure.of(new BigDecimal(text));
    assertTight(x.sqrt(), FIELD.newDfp(text).sqrt());
    assertTight(x.exp(), FIELD.newDfp(text).exp());
  }

  @Test
  void piIsRight() {
    assertTight(Enclosure.PI, FIELD.getPi());
  }

  @Test
  void aComparisonThatIsInDoubtFails() {
    Enclosure third = Enclosure.ONE.over(3);
    assertThat(third.isSurelyAtMost(third)).isFalse();
    assertThat(third.isSurelyAtMost(Enclosure.ONE)).isTrue();
    assertThat(third.upperBound()).isEqualTo(Math.nextUp(1.0 / 3));
  }

  private static void assertTight(Enclosure range, Dfp value) {
    assertHolds(range, new BigDecimal(value.toString()));
    assertThat(range.high().subtract(range.low()).shiftLeft(128)).isLessThan(range.low());
  }

  private static void assertHolds(Enclosure range, BigDecimal value) {
    assertThat(value.multiply(UNITS))
        .isBetween(new BigDecimal(range.low()), new BigDecimal(range.high()));
  }
}
