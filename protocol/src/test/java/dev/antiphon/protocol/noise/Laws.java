package dev.antiphon.protocol.noise;

import java.math.BigInteger;

/** Plain statements of the laws, to hold the circuit, the certificate and the costs against. */
final class Laws {
  private Laws() {}

  /** Returns how many values N takes on each side of -1/2. */
  static int bound(StaircaseLaw law) {
    return 1 << (law.gridBits() + law.periodCoins().size());
  }

  /** Returns the exact probability that N is {@code value}. */
  static Fraction mass(StaircaseLaw law, long value) {
    long magnitude = value < 0 ? ~value : value;
    if (magnitude >= bound(law)) {
      return Fraction.ZERO;
    }
    Fraction mass = law.wide().times(Fraction.of(1, law.periodPoints()));
    if (magnitude % law.periodPoints() < law.narrowPoints()) {
      mass = mass.plus(law.wide().complement().times(Fraction.of(1, law.narrowPoints())));
    }
    for (int j = 0; j < law.periodCoins().size(); j++) {
      Fraction p = law.periodCoins().get(j).probability();
      mass = mass.times((magnitude / law.periodPoints() >> j & 1) == 1 ? p : p.complement());
    }
    return mass.times(Fraction.of(1, 2));
  }

  /** Returns {@code P(|X| > x)} for the continuous staircase of sensitivity 1. */
  static double staircaseTail(double epsilon, double gamma, double x) {
    double b = Math.exp(-epsilon);
    double place = x - Math.floor(x);
    double within = (b * place + (1 - b) * Math.min(place, gamma)) / (b + (1 - b) * gamma);
    return Math.pow(b, Math.floor(x)) * (1 - (1 - b) * within);
  }

  static Coin coin(long threshold, int bits) {
    return new Coin(BigInteger.valueOf(threshold), bits);
  }
}
