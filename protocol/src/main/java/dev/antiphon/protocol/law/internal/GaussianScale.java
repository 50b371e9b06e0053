package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.GaussianPlan;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;
import dev.antiphon.protocol.totals.internal.Program;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;

/**
 * Scales a program's totals so that a neighbour moves them all by at most what a mu allows, in the
 * L2 norm. The parts share the square of that equally, and each states its own move. A user works
 * the scale out for itself, in exact integers.
 *
 * <p>Rounding down moves each total by less than one point more, which each part's share leaves
 * room for.
 */
public final class GaussianScale {
  private final Program program;
  private final long[] points;

  /** Takes a fraction of mu squared, and refuses one that is too small to share among the parts. */
  public GaussianScale(Program program, Mu mu, BigDecimal fraction) {
    this.program = program;
    List<Part> parts = program.parts();
    BigInteger whole = BigInteger.valueOf(GaussianPlan.standard().maxMove(mu));
    BigInteger share =
        new BigDecimal(whole.pow(2))
            .multiply(fraction)
            .toBigInteger()
            .divide(BigInteger.valueOf(Math.max(1, parts.size())))
            .sqrt();
    points = new long[parts.size()];
    for (int i = 0; i < points.length; i++) {
      Part part = parts.get(i);
      BigInteger room = share.subtract(rootAbove(BigInteger.valueOf(part.movedTotals())));
      // The root is taken 32 bits further, since that of a count's few points would lose a third.
      BigInteger move = rootAbove(part.squaredMove().max(BigInteger.ONE).shiftLeft(Long.SIZE));
      points[i] =
          room.shiftLeft(unitBits(part) + Integer.SIZE)
              .divide(move)
              .min(whole.shiftLeft(1))
              .longValueExact();
      LawChoice.require(
          points[i] > 0, "mu is too small for so many totals and rows of a person; raise epsilon");
    }
  }

  /**
   * Returns into how many points a part's unit is scaled: one row of a count, or one sensitivity.
   */
  public long points(int part) {
    return points[part];
  }

  /** Returns the scaled totals, with the same work for any. */
  long[] apply(long[] totals) {
    long[] scaled = totals.clone();
    int start = 0;
    for (int i = 0; i < points.length; i++) {
      Part part = program.parts().get(i);
      int end = start + (int) part.dimension();
      int bits = unitBits(part);
      part.centre(scaled, start);
      for (; start < end; start++) {
        long fraction = scaled[start] & ((1L << bits) - 1);
        scaled[start] = (scaled[start] >> bits) * points[i] + ((fraction * points[i]) >> bits);
      }
    }
    return scaled;
  }

  private static int unitBits(Part part) {
    return Long.numberOfTrailingZeros(
        part.kind() == Part.Kind.COUNT ? Part.ROW_POINTS : Grid.POINTS);
  }

  private static BigInteger rootAbove(BigInteger square) {
    BigInteger root = square.sqrt();
    return root.pow(2).equals(square) ? root : root.add(BigInteger.ONE);
  }
}
