package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;

/**
 * The noise of several groups' totals added up. A half-width is the lesser of two bounds that hold
 * for every law: the sum of the groups' own, which share the risk, and Chebyshev's.
 */
final class SummedNoise extends PartNoise {
  private final PartNoise one;
  private final Part part;
  private final int count;

  SummedNoise(PartNoise one, Part part, int count) {
    super(one);
    this.one = one;
    this.part = part;
    this.count = count;
  }

  @Override
  long halfWidth(double confidence) {
    double deviation = one.deviation() * (part.kind() == Part.Kind.COUNT ? 1 : Grid.POINTS);
    return (long)
        Math.ceil(lesser((double) one.halfWidth(shared(confidence)), deviation, confidence));
  }

  @Override
  double halfWidth(double a, double least, double most, double confidence) {
    return lesser(
        one.halfWidth(a, least, most, shared(confidence)),
        Math.max(one.deviation(a, least), one.deviation(a, most)),
        confidence);
  }

  @Override
  double tailOfCounts(double spread, double confidence) {
    return one.tailOfCounts(spread * count, confidence);
  }

  private double shared(double confidence) {
    return 1 - (1 - confidence) / count;
  }

  private double lesser(double halfWidth, double deviation, double confidence) {
    return Math.min(count * halfWidth, deviation * Math.sqrt(count / (1 - confidence)));
  }
}
