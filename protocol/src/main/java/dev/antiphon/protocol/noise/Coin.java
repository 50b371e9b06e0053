package dev.antiphon.protocol.noise;

import java.math.BigInteger;

/** The event that a uniform number of {@code bits} bits is below {@code threshold}. */
record Coin(BigInteger threshold, int bits) {
  static final Coin CERTAIN = new Coin(BigInteger.ONE, 0);

  Coin {
    if (threshold.signum() < 0 || threshold.compareTo(BigInteger.ONE.shiftLeft(bits)) > 0) {
      throw new IllegalArgumentException("a coin's probability must be from 0 to 1");
    }
  }

  /** Rounds a probability up to a multiple of {@code 2^-bits}, and drops the bits it can spare. */
  static Coin atLeast(Fraction probability, int bits) {
    BigInteger threshold = probability.ceilingAt(bits);
    int spare = threshold.signum() == 0 ? bits : threshold.getLowestSetBit();
    return new Coin(threshold.shiftRight(spare), bits - spare);
  }

  /** Returns the test of one try at a uniform number below {@code bound}, on the fewest bits. */
  static Coin below(long bound) {
    return new Coin(BigInteger.valueOf(bound), Long.SIZE - Long.numberOfLeadingZeros(bound - 1));
  }

  boolean isCertain() {
    return threshold.bitLength() > bits;
  }

  Fraction probability() {
    return Fraction.dyadic(threshold, bits);
  }

  Fraction odds() {
    return new Fraction(threshold, BigInteger.ONE.shiftLeft(bits).subtract(threshold));
  }

  /** Returns the probability that this many independent tosses all fail. */
  Fraction allFail(int tosses) {
    BigInteger failures = BigInteger.ONE.shiftLeft(bits).subtract(threshold);
    return Fraction.dyadic(failures.pow(tosses), bits * tosses);
  }
}
