package dev.antiphon.protocol.noise.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.TailedPlan;
import java.math.BigInteger;
import java.util.stream.IntStream;

/** Draws one contributor's tails, exactly. */
public final class TailSampler {
  private final long spacing;

  /** The binary expansion of {@code w}, 64 places at a time. */
  private final long[] ratio;

  public TailSampler(TailedPlan plan) {
    spacing = plan.spacing();
    BigInteger numerator = plan.ratioNumerator();
    ratio =
        IntStream.rangeClosed(1, (plan.ratioBits() + Long.SIZE - 1) / Long.SIZE)
            .mapToLong(word -> numerator.shiftLeft(word * Long.SIZE - plan.ratioBits()).longValue())
            .toArray();
  }

  /** Returns the tail of one coordinate, in grid points modulo 2^64. */
  public long draw(Prg prg) {
    long up = geometric(prg);
    return spacing * (up - geometric(prg));
  }

  private long geometric(Prg prg) {
    long count = 0;
    while (isBelowRatio(prg)) {
      count++;
    }
    return count;
  }

  /** Draws only as many places of a uniform number as it takes to tell it from {@code w}. */
  private boolean isBelowRatio(Prg prg) {
    for (long word : ratio) {
      long uniform = prg.nextLong();
      if (uniform != word) {
        return Long.compareUnsigned(uniform, word) < 0;
      }
    }
    return false;
  }
}
