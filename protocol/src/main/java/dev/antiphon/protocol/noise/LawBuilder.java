package dev.antiphon.protocol.noise;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;

/**
 * Chooses the constants of a {@link StaircaseLaw} in exact arithmetic. Every probability is rounded
 * up, which flattens the law. Nothing here is trusted: the {@link Certificate} checks the outcome.
 *
 * @param significantBits the precision of a probability at epsilon 1 and above
 * @param tailBits coins are added until the last period's mass is at most {@code 2^-tailBits}
 * @param farSignificantBits the precision far out in the tail
 */
record LawBuilder(int significantBits, int tailBits, int farSignificantBits) {
  static final LawBuilder STANDARD = new LawBuilder(14, 129);

  /** Coins this far out in the tail hardly touch the cost, so they save gates on precision. */
  private static final Fraction FAR = Fraction.dyadic(BigInteger.ONE, 20);

  LawBuilder(int significantBits, int tailBits) {
    this(significantBits, tailBits, 6);
  }

  StaircaseLaw plan(Epsilon epsilon, int gridBits, long narrowPoints) {
    return plan(epsilon, Fraction.ONE, gridBits, narrowPoints);
  }

  /** Plans a law that is flatter than epsilon needs, by a factor of at least 1 in each period. */
  StaircaseLaw plan(Epsilon epsilon, Fraction flatter, int gridBits, long narrowPoints) {
    Fraction b = SafeRounding.expOfMinus(SafeRounding.target(epsilon.value())).times(flatter);
    // Below epsilon 1, a rounding error matters in proportion to 1/epsilon.
    BigDecimal inverse = BigDecimal.ONE.divide(epsilon.value(), 0, RoundingMode.CEILING);
    int extraBits = inverse.toBigInteger().subtract(BigInteger.ONE).bitLength();
    List<Coin> periodCoins = periodCoins(b, extraBits);
    if (narrowPoints == 1L << gridBits) {
      return new StaircaseLaw(gridBits, narrowPoints, periodCoins, Coin.CERTAIN, 1);
    }

    Fraction gamma = Fraction.of(narrowPoints, 1L << gridBits);
    Fraction wide = b.over(b.plus(b.complement().times(gamma)));
    Coin tryCoin = StaircaseLaw.tryCoin(narrowPoints);
    int tries = 1;
    while (wide.isBelow(tryCoin.allFail(tries))) {
      tries++;
    }
    Fraction failure = tryCoin.allFail(tries);
    Coin wideCoin =
        Coin.atLeast(
            wide.minus(failure).over(failure.complement()),
            wide.leadingZeros() + significantBits + extraBits);
    return new StaircaseLaw(gridBits, narrowPoints, periodCoins, wideCoin, tries);
  }

  private List<Coin> periodCoins(Fraction b, int extraBits) {
    List<Coin> coins = new ArrayList<>();
    Fraction tail = Fraction.dyadic(BigInteger.ONE, tailBits);
    Fraction lowerOdds = Fraction.ONE;
    Fraction lastPeriodMass = Fraction.ONE;
    while (tail.isBelow(lastPeriodMass)) {
      Fraction odds = b.times(lowerOdds);
      Fraction probability = odds.over(Fraction.ONE.plus(odds));
      int precision = lowerOdds.isBelow(FAR) ? farSignificantBits : significantBits;
      Coin coin = Coin.atLeast(probability, probability.leadingZeros() + precision + extraBits);
      coins.add(coin);
      lowerOdds = lowerOdds.times(coin.odds());
      lastPeriodMass = lastPeriodMass.times(coin.probability());
    }
    return coins;
  }
}
