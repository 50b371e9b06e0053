package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.totals.internal.Part;
import dev.antiphon.protocol.totals.internal.Program;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;

/** Divides epsilon, always rounding down. */
public final class EpsilonDivision {
  private static final MathContext DOWN = new MathContext(30, RoundingMode.DOWN);
  private static final BigDecimal LEAST = new BigDecimal("0.0001");
  private static final BigDecimal DEFAULT_EPSILON0 = new BigDecimal("0.99");

  private EpsilonDivision() {}

  /**
   * Refuses an epsilon that is too small for a program's steps, and an epsilon0 that is not below
   * it.
   */
  public static void check(Program program, Epsilon epsilon, Mechanism mechanism) {
    List<Part> parts = program.parts();
    long shares =
        Math.max(1, parts.size()) * (long) parts.stream().mapToInt(Part::steps).max().orElse(1);
    Epsilon share = divide("epsilon", epsilon.value(), shares);
    BigDecimal epsilon0 = epsilon0(epsilon, mechanism).value();
    if (mechanism instanceof Mechanism.Rotated
        && divide("epsilon0", epsilon0, shares).value().compareTo(share.value()) >= 0) {
      throw new IllegalArgumentException(
          "epsilon0 (" + epsilon0.toPlainString() + ") must be below epsilon (" + epsilon + ")");
    }
  }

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
