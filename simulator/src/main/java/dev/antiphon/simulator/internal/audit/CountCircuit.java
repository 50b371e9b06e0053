package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.CircuitBuilder;
import dev.antiphon.protocol.mpc.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A circuit of a count's noise, the difference of two geometric numbers, in which each bit is a
 * coin. A real plan's circuit does not show its gates, so a cheater's copy needs this one.
 */
final class CountCircuit {
  private static final int COIN_BITS = 24;

  /** A rarer coin would be rounded too coarsely, and no audit would see it come up. */
  private static final int LEAST_THRESHOLD = 256;

  private final long[] thresholds;

  CountCircuit(double epsilon) {
    thresholds =
        IntStream.range(0, COIN_BITS)
            .mapToDouble(bit -> 1 / (1 + StrictMath.exp(Math.scalb(epsilon, bit))))
            .mapToLong(chance -> Math.round(Math.scalb(chance, COIN_BITS)))
            .takeWhile(threshold -> threshold >= LEAST_THRESHOLD)
            .toArray();
  }

  /** Returns how many coins there are, which is none at a large epsilon. */
  int coins() {
    return 2 * thresholds.length;
  }

  /** Returns what each coin adds to the noise. */
  long[] weights() {
    return IntStream.range(0, coins())
        .mapToLong(coin -> (coin % 2 == 0 ? 1L : -1L) << (coin / 2))
        .toArray();
  }

  /** Returns the circuit with the same AND gates, but no NOT gate in so many of its last coins. */
  Circuit without(int skipped) {
    CircuitBuilder builder = new CircuitBuilder();
    List<Wire> outputs = new ArrayList<>();
    for (int coin = 0; coin < coins(); coin++) {
      outputs.add(toss(builder, thresholds[coin / 2], coin < coins() - skipped));
    }
    return builder.build(outputs);
  }

  /** Compares uniform bits with the threshold. With no NOT gates, it is the AND of them all. */
  private static Wire toss(CircuitBuilder builder, long threshold, boolean honest) {
    int lowest = Long.numberOfTrailingZeros(threshold);
    Wire below = builder.input();
    for (int bit = lowest + 1; bit < COIN_BITS; bit++) {
      boolean or = honest && ((threshold >> bit) & 1) == 1;
      below = or ? builder.or(builder.input(), below) : builder.and(builder.input(), below);
    }
    return below;
  }
}
