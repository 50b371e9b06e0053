package dev.antiphon.protocol.query.internal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Mechanism;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Divides epsilon, always rounding down. */
public final class EpsilonDivision {
  private static final MathContext DOWN = new MathContext(30, RoundingMode.DOWN);
  private static final BigDecimal LEAST = new BigDecimal("0.0001");
  private static final BigDecimal DEFAULT_EPSILON0 = new BigDecimal("0.99");

  private EpsilonDivision() {}

  public static Epsilon divide(String name, BigDecimal epsilon, long shares) {
    BigDecimal share = epsilon.divide(BigDecimal.valueOf(shares), DOWN);
    if (share.compareTo(LEAST) < 0) {
      BigDecimal needed = LEAST.multiply(BigDecimal.valueOf(shares)).stripTrailingZeros();
      throw new IllegalArgumentException(
          name
              + " must be at least "
              + needed.toPlainString()
              + (shares == 1
                  ? ""
                  : ", since it is divided into " + shares + " shares of at least " + LEAST));
    }
    return new Epsilon(share);
  }

  public static Epsilon epsilon0(Epsilon epsilon, Mechanism mechanism) {
    if (!(mechanism instanceof Mechanism.Rotated rotated)) {
      return epsilon;
    }
    Epsilon given = rotated.epsilon0();
    return given != null
        ? given
        : divide(
            "epsilon0, 0.99 epsilon by default,", epsilon.value().multiply(DEFAULT_EPSILON0), 1);
  }
}
