package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.simulator.internal.random.Seeded;

/** Runs a circuit of noise in the clear, 64 samples at a time. */
final class ClearSampler {
  private final Circuit circuit;
  private final long[][] weights;
  private final Seeded random;
  private long[] lanes = new long[0];
  private int lane = Long.SIZE;

  /** Each row of weights makes one number of the circuit's outputs. */
  ClearSampler(Circuit circuit, long[][] weights, Seeded random) {
    this.circuit = circuit;
    this.weights = weights;
    this.random = random;
  }

  long[] next() {
    if (lane == Long.SIZE) {
      lanes = circuit.evaluate(random.longs(circuit.inputs()).toArray());
      lane = 0;
    }
    long[] values = new long[weights.length];
    for (int i = 0; i < values.length; i++) {
      for (int bit = 0; bit < lanes.length; bit++) {
        values[i] += (lanes[bit] >>> lane & 1) * weights[i][bit];
      }
    }
    lane++;
    return values;
  }
}
