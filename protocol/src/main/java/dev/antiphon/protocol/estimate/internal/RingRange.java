package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.GaussianScale;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.law.internal.RoundPlan;
import java.math.BigInteger;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Keeps a round's sums within 64 bits. A sum that wrapped would be wrong, though no less private.
 */
final class RingRange {
  private RingRange() {}

  /** Refuses, from public numbers alone, a round whose totals could wrap. */
  static void check(RoundPlan plan, long totalRows) {
    if (totalRows < 0) {
      throw new IllegalArgumentException("the number of rows cannot be negative");
    }
    plan.blocks().forEach(block -> check(plan, block, totalRows));
  }

  private static void check(RoundPlan plan, NoiseBlock block, long totalRows) {
    long noise = block.law().maxMagnitude();
    long row =
        plan.scale().map(scale -> scaledRow(plan, scale)).orElse(block.run().first().rowPoints());
    // Rounding adds at most a point for each user, and decoding a count adds one more.
    long room = Long.MAX_VALUE / plan.multiplier() - noise - plan.users() - 1;
    if (room < 0) {
      throw new IllegalArgumentException(
          "the noise could wrap the 64-bit range: raise epsilon, or use fewer users");
    }
    if (row > 0 && totalRows > room / row) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%,d rows could wrap the 64-bit range: this query takes at most %,d%s",
              totalRows,
              room / row,
              plan.isRotated() ? ", and more under the ring mechanism" : ""));
    }
    if (plan.isRotated() && plan.program().isNoiseAlone()) {
      // Only here is one user's noise read as a real value; in a sum it may wrap and still cancel.
      BigInteger widest =
          block
              .rotation()
              .maxMagnitude()
              .multiply(BigInteger.valueOf(plan.contributors()))
              .add(BigInteger.valueOf(noise));
      if (widest.bitLength() >= Long.SIZE) {
        throw new IllegalArgumentException(
            "one user's noise could wrap the 64-bit range: lower epsilon0, use fewer users, or use"
                + " tight calibration");
      }
    }
  }

  /** No row adds more than one unit of its part. */
  private static long scaledRow(RoundPlan plan, GaussianScale scale) {
    return plan.program().isNoiseAlone()
        ? 0
        : IntStream.range(0, plan.program().parts().size())
            .mapToLong(scale::points)
            .max()
            .orElseThrow();
  }
}
