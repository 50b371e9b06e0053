package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.mpc.internal.active.AndTriples;
import dev.antiphon.protocol.mpc.internal.active.GlobalKey;
import dev.antiphon.protocol.mpc.internal.active.Lockstep;
import dev.antiphon.protocol.mpc.internal.active.MacShares;
import dev.antiphon.protocol.mpc.internal.active.MpcStage;
import dev.antiphon.protocol.mpc.internal.active.ShareOpener;
import java.util.List;
import java.util.function.Consumer;

/**
 * A circuit's wires on authenticated shares, for one batch of lanes and one round a layer.
 *
 * <p>An AND of {@code a} and {@code b} spends a triple: it opens {@code d = a ^ x} and {@code e = b
 * ^ y}, and is {@code z ^ d b ^ e x}. What is opened is uniform even after a false opening, so the
 * MACs can wait until the end.
 */
final class AuthenticatedGmw {
  private final Circuit circuit;
  private final int lanes;
  private final GlobalKey key;
  private final AndTriples triples;
  private final ShareOpener opener;
  private final MacShares wires;
  private final long[] negation;
  private int spent;

  AuthenticatedGmw(
      Circuit circuit, int lanes, GlobalKey key, AndTriples triples, ShareOpener opener) {
    this.circuit = circuit;
    this.lanes = lanes;
    this.key = key;
    this.triples = triples;
    this.opener = opener;
    wires = key.zeros(circuit.gates.size() * lanes);
    negation = MacShares.ones(lanes);
    key.net.conduct.alter(MpcStage.NOT_GATES, Lockstep.NOBODY, negation);
  }

  /** Goes on with the shares of the outputs, output after output. */
  void run(List<MacShares> inputs, Consumer<MacShares> then) {
    for (int wire : circuit.freeLayers[0]) {
      Gate gate = circuit.gates.get(wire);
      if (gate.kind() == Gate.Kind.INPUT) {
        wire(wire).add(inputs.get(gate.left()));
      }
    }
    afterLayer(0, then);
  }

  private void afterLayer(int depth, Consumer<MacShares> then) {
    for (int wire : circuit.freeLayers[depth]) {
      free(wire);
    }
    if (depth == circuit.depth()) {
      MacShares outputs = key.zeros(circuit.outputs() * lanes);
      for (int i = 0; i < circuit.outputs(); i++) {
        outputs.slice(i * lanes, lanes).add(wire(circuit.outputWires[i]));
      }
      then.accept(outputs);
      return;
    }
    int[] layer = circuit.andLayers[depth + 1];
    opener.open(
        MpcStage.AND_GATES,
        mask(layer),
        opened -> {
          multiply(layer, opened);
          afterLayer(depth + 1, then);
        });
  }

  /** Returns every {@code d} of a layer, and then every {@code e}. */
  private MacShares mask(int[] layer) {
    int count = layer.length * lanes;
    MacShares masked = key.zeros(2 * count);
    masked.slice(0, count).add(triples.x().slice(spent, count));
    masked.slice(count, count).add(triples.y().slice(spent, count));
    for (int i = 0; i < layer.length; i++) {
      Gate gate = circuit.gates.get(layer[i]);
      masked.slice(i * lanes, lanes).add(wire(gate.left()));
      masked.slice(count + i * lanes, lanes).add(wire(gate.right()));
    }
    return masked;
  }

  private void multiply(int[] layer, long[] opened) {
    int count = layer.length * lanes;
    for (int i = 0; i < layer.length; i++) {
      int at = i * lanes;
      wire(layer[i])
          .add(triples.z().slice(spent + at, lanes))
          .addTimes(opened, at, wire(circuit.gates.get(layer[i]).right()))
          .addTimes(opened, count + at, triples.x().slice(spent + at, lanes));
    }
    spent += count;
  }

  private void free(int wire) {
    Gate gate = circuit.gates.get(wire);
    if (gate.kind() == Gate.Kind.XOR) {
      wire(wire).add(wire(gate.left())).add(wire(gate.right()));
    } else if (gate.kind() == Gate.Kind.NOT) {
      wire(wire).add(wire(gate.left())).addPublic(negation);
    }
  }

  private MacShares wire(int wire) {
    return wires.slice(wire * lanes, lanes);
  }
}
