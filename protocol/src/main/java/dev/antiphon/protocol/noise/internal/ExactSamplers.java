package dev.antiphon.protocol.noise.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.math.BigInteger;

/**
 * Draws whose laws are exact, given uniform integers. The geometric and the discrete Laplace follow
 * Canonne, Kamath and Steinke. How long a draw takes depends on its value.
 */
final class ExactSamplers {
  private ExactSamplers() {}

  /**
   * Draws {@code g >= 0} with probability proportional to {@code exp(-g / scale)}.
   *
   * @throws ArithmeticException with probability {@code exp(-2^63 / scale)}, rather than wrap
   */
  static long geometric(Prg prg, long scale) {
    long remainder = remainder(prg, scale);
    return Math.addExact(remainder, Math.multiplyExact(scale, quotient(prg)));
  }

  /** Draws the same law for a scale of any size. */
  static BigInteger geometric(Prg prg, BigInteger scale) {
    BigInteger remainder =
        scale.bitLength() < Long.SIZE
            ? BigInteger.valueOf(remainder(prg, scale.longValueExact()))
            : remainder(prg, scale);
    return remainder.add(scale.multiply(BigInteger.valueOf(quotient(prg))));
  }

  /** Draws an integer {@code v} with probability proportional to {@code exp(-|v| / scale)}. */
  static BigInteger discreteLaplace(Prg prg, BigInteger scale) {
    while (true) {
      BigInteger magnitude = geometric(prg, scale);
      if (prg.nextLong() >= 0) {
        return magnitude;
      }
      // Zero would otherwise come up under both signs.
      if (magnitude.signum() > 0) {
        return magnitude.negate();
      }
    }
  }

  /**
   * Turns a geometric draw into a negative binomial of shape {@code 1 / parts} and the same ratio.
   *
   * <p>Cut into the cycles of a uniform permutation, a geometric total has an independent Poisson
   * number of cycles of each length. Keeping each cycle with probability {@code 1 / parts} divides
   * all those rates, and so the shape, by {@code parts}.
   */
  static long negativeBinomial(Prg prg, long geometric, int parts) {
    if (parts == 1) {
      return geometric;
    }
    long kept = 0;
    long rest = geometric;
    while (rest > 0) {
      long cycle = 1 + prg.below(rest);
      kept += prg.below(parts) == 0 ? cycle : 0;
      rest -= cycle;
    }
    return kept;
  }

  /** Draws a geometric modulo its scale: a uniform {@code u}, kept with {@code exp(-u / scale)}. */
  private static long remainder(Prg prg, long scale) {
    while (true) {
      long u = prg.below(scale);
      // The run of successes, at x/1, x/2, x/3 and so on, has even length with probability exp(-x).
      int k = 1;
      while (prg.below(scale) < u && oneIn(prg, k)) {
        k++;
      }
      if (k % 2 == 1) {
        return u;
      }
    }
  }

  private static BigInteger remainder(Prg prg, BigInteger scale) {
    while (true) {
      BigInteger u = prg.below(scale);
      int k = 1;
      while (prg.below(scale).compareTo(u) < 0 && oneIn(prg, k)) {
        k++;
      }
      if (k % 2 == 1) {
        return u;
      }
    }
  }

  /** Draws a geometric of ratio {@code 1/e}, by the same runs at {@code x = 1}. */
  private static long quotient(Prg prg) {
    for (long count = 0; ; count++) {
      int k = 2;
      while (oneIn(prg, k)) {
        k++;
      }
      if (k % 2 == 0) {
        return count;
      }
    }
  }

  private static boolean oneIn(Prg prg, int k) {
    return k == 1 || prg.below(k) == 0;
  }
}
