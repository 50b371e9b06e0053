package dev.antiphon.protocol.noise;

import java.util.ArrayList;
import java.util.List;

/**
 * The constants of a staircase on a grid of {@code D = 2^gridBits} points. The circuit, the
 * certificate and the cost are all read from this one record.
 *
 * <p>The magnitude is {@code X = G D + O}. Bit {@code j} of the period {@code G} is a coin. The
 * place {@code O} is uniform on {@code [0, D)} if the wide coin comes up or every try fails, and
 * otherwise uniform on {@code [0, narrowPoints)}.
 */
record StaircaseLaw(
    int gridBits, long narrowPoints, List<Coin> periodCoins, Coin wideCoin, int tries) {
  StaircaseLaw {
    periodCoins = List.copyOf(periodCoins);
  }

  /** Returns the test of a try, which draws only the bits above the zeros that end the bound. */
  static Coin tryCoin(long narrowPoints) {
    return Coin.below(narrowPoints >> Long.numberOfTrailingZeros(narrowPoints));
  }

  long periodPoints() {
    return 1L << gridBits;
  }

  Fraction gamma() {
    return Fraction.of(narrowPoints, periodPoints());
  }

  /** Returns {@code w}, the probability that the place is drawn from the whole period. */
  Fraction wide() {
    Fraction coin = wideCoin.probability();
    return coin.plus(coin.complement().times(tryCoin(narrowPoints).allFail(tries)));
  }

  /** Returns the probability of a place outside the narrow part over that of one inside it. */
  Fraction lowOverHigh() {
    Fraction wide = wide();
    Fraction low = wide.times(gamma());
    return low.over(low.plus(wide.complement()));
  }

  /** Returns every ratio of a period's mass to that of the one before. */
  List<Fraction> periodRatios() {
    List<Fraction> ratios = new ArrayList<>();
    Fraction lowerOdds = Fraction.ONE;
    for (Coin coin : periodCoins) {
      // Adding one to the period sets one bit and clears all the bits below it.
      ratios.add(coin.odds().over(lowerOdds));
      lowerOdds = lowerOdds.times(coin.odds());
    }
    return ratios;
  }

  /** Returns the law with only its first period coins. */
  StaircaseLaw core(int periodBits) {
    return new StaircaseLaw(
        gridBits, narrowPoints, periodCoins.subList(0, periodBits), wideCoin, tries);
  }

  /**
   * A move of at most a period out of the end of one copy of this law, where the next copy starts
   * {@code M + 1} periods later. The probabilities are relative to the highest stair of a copy.
   *
   * @param ending where it starts, in the last period of the copy that ends
   * @param from where it starts, in the next copy's period 1 below zero
   * @param to where it lands, in the next copy's period 0 below zero
   */
  record Junction(Fraction ending, Fraction from, Fraction to) {}

  /**
   * Returns the worst such move from each piece on which the probabilities are constant. Place
   * {@code u} of the last period is place {@code D - 1 - u} in the next copy, and no landing is
   * less likely than the last place.
   */
  List<Junction> junctions() {
    Fraction last = Fraction.ONE;
    for (Coin coin : periodCoins) {
      last = last.times(coin.odds());
    }
    Fraction second = periodCoins.get(0).odds();
    List<Junction> moves = new ArrayList<>();
    for (long u : new long[] {0, narrowPoints % periodPoints(), periodPoints() - narrowPoints}) {
      moves.add(
          new Junction(
              last.times(height(u)),
              second.times(height(periodPoints() - 1 - u)),
              height(periodPoints() - 1)));
    }
    return moves;
  }

  private Fraction height(long place) {
    return place < narrowPoints ? Fraction.ONE : lowOverHigh();
  }

  void requireCount() {
    if (gridBits != 1 || narrowPoints != 1) {
      throw new IllegalStateException(
          "a count's plan has one grid bit and a high stair of one point");
    }
  }

  Fraction lastPeriodMass() {
    Fraction mass = Fraction.ONE;
    for (Coin coin : periodCoins) {
      mass = mass.times(coin.probability());
    }
    return mass;
  }
}
