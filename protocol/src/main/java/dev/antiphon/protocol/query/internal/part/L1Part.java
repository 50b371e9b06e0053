package dev.antiphon.protocol.query.internal.part;

import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.Row;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;

/**
 * The sums of rows that are clipped to an L1 norm. A replaced row moves them by at most 2^24 grid
 * points together, and rounding each of them once adds at most one point for each coordinate.
 */
public record L1Part(L1Vector vector) implements Part {
  private static final int BITS = L1Clipper.FRACTION_BITS;

  @Override
  public String name() {
    return String.format(
        Locale.ROOT,
        "sums of %,d columns, each row clipped to an L1 norm of %s",
        dimension(),
        vector.bound().toPlainString());
  }

  @Override
  public Kind kind() {
    return Kind.L1;
  }

  @Override
  public int dimension() {
    return vector.dimension();
  }

  @Override
  public int steps() {
    return 1;
  }

  @Override
  public double sensitivity() {
    return 2 * vector.bound().doubleValue();
  }

  @Override
  public long gridSensitivity() {
    return GRID + dimension();
  }

  @Override
  public long gridRow() {
    return GRID / 2;
  }

  @Override
  public Accumulator newAccumulator() {
    L1Clipper clipper = new L1Clipper(vector);
    long[] points = new long[dimension()];
    int[] fractions = new int[points.length];
    return new Accumulator() {
      @Override
      public void add(int group, Row row) {
        long[] clipped = clipper.clip(row);
        for (int i = 0; i < clipped.length; i++) {
          long sum = clipped[i] + fractions[i];
          points[i] += sum >> BITS;
          fractions[i] = (int) (sum & ((1L << BITS) - 1));
        }
      }

      @Override
      public long[] totals(long rows) {
        long[] rounded = new long[points.length];
        Arrays.setAll(rounded, i -> points[i] + (fractions[i] >> (BITS - 1)));
        return rounded;
      }
    };
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of("sum", noise.deviation() * sensitivity());
  }
}
