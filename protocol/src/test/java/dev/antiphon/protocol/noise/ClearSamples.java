package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import java.util.function.LongSupplier;

/** The weighted sums of a circuit's outputs, evaluated in the clear on seeded inputs. */
final class ClearSamples implements LongSupplier {
  private final Circuit circuit;
  private final long[] weights;
  private final Prg prg;
  private long[] outputs = {};
  private int lane;

  ClearSamples(Circuit circuit, long[] weights, Prg prg) {
    this.circuit = circuit;
    this.weights = weights;
    this.prg = prg;
  }

  @Override
  public long getAsLong() {
    if (lane == 0) {
      outputs = circuit.evaluate(prg.nextLongs(circuit.inputs()));
    }
    long sum = 0;
    for (int i = 0; i < outputs.length; i++) {
      sum += weights[i] * (outputs[i] >>> lane & 1);
    }
    lane = (lane + 1) % Long.SIZE;
    return sum;
  }
}
