package dev.antiphon.protocol.noise;

import java.math.BigDecimal;

/** The built-in losses. Plans recognise the exponents 1 and 2, which have closed forms. */
record PowerLoss(double exponent) implements Loss {
  PowerLoss {
    Require.positive("the power of a loss", exponent);
  }

  static boolean isSquared(Loss loss) {
    return loss instanceof PowerLoss power && power.exponent == 2;
  }

  static boolean isAbsolute(Loss loss) {
    return loss instanceof PowerLoss power && power.exponent == 1;
  }

  @Override
  public double of(double error) {
    return StrictMath.pow(Math.abs(error), exponent);
  }

  @Override
  public String name() {
    if (isSquared(this)) {
      return "squared";
    }
    return isAbsolute(this)
        ? "absolute"
        : "power:" + BigDecimal.valueOf(exponent).stripTrailingZeros().toPlainString();
  }

  @Override
  public String toString() {
    return name();
  }
}
