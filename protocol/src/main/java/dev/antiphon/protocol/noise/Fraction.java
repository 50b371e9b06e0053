package dev.antiphon.protocol.noise;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;

/** An exact rational. It is never reduced: a plan's numbers stay within a few thousand bits. */
final class Fraction {
  static final Fraction ZERO = of(0, 1);
  static final Fraction ONE = of(1, 1);

  private final BigInteger numerator;
  private final BigInteger denominator;

  Fraction(BigInteger numerator, BigInteger denominator) {
    if (denominator.signum() <= 0) {
      throw new ArithmeticException("a denominator must be positive");
    }
    this.numerator = numerator;
    this.denominator = denominator;
  }

  static Fraction of(long numerator, long denominator) {
    return new Fraction(BigInteger.valueOf(numerator), BigInteger.valueOf(denominator));
  }

  /** Returns {@code numerator / 2^bits}. */
  static Fraction dyadic(BigInteger numerator, int bits) {
    return new Fraction(numerator, BigInteger.ONE.shiftLeft(bits));
  }

  Fraction plus(Fraction other) {
    return new Fraction(
        numerator.multiply(other.denominator).add(other.numerator.multiply(denominator)),
        denominator.multiply(other.denominator));
  }

  Fraction minus(Fraction other) {
    return plus(new Fraction(other.numerator.negate(), other.denominator));
  }

  Fraction times(Fraction other) {
    return new Fraction(
        numerator.multiply(other.numerator), denominator.multiply(other.denominator));
  }

  /** Divides by a positive fraction. */
  Fraction over(Fraction other) {
    return new Fraction(
        numerator.multiply(other.denominator), denominator.multiply(other.numerator));
  }

  /** Returns one minus this. */
  Fraction complement() {
    return ONE.minus(this);
  }

  boolean isBelow(Fraction other) {
    return numerator.multiply(other.denominator).compareTo(other.numerator.multiply(denominator))
        < 0;
  }

  /** Returns the zeros between the binary point and the first one, for a value in (0, 1). */
  int leadingZeros() {
    int shift = denominator.bitLength() - numerator.bitLength();
    return numerator.shiftLeft(shift).compareTo(denominator) < 0 ? shift : shift - 1;
  }

  /** Returns the least integer that is at least {@code this * 2^bits}, for a value of 0 or more. */
  BigInteger ceilingAt(int bits) {
    return numerator.shiftLeft(bits).add(denominator).subtract(BigInteger.ONE).divide(denominator);
  }

  double doubleValue() {
    return new BigDecimal(numerator)
        .divide(new BigDecimal(denominator), MathContext.DECIMAL128)
        .doubleValue();
  }
}
