package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Words;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One party's XOR shares of a circuit's wires, for one batch of lanes.
 *
 * <p>An AND gate needs each cross term {@code x_i y_j}, and one random OT is the triple for it:
 * party {@code i} chooses {@code a} and gets {@code m_a}, and party {@code j} has {@code m_0} and
 * {@code b = m_0 ^ m_1}, so that {@code m_a ^ m_0 = a b}. In one round {@code i} opens {@code d =
 * x_i ^ a} and {@code j} opens {@code e = y_j ^ b}, and then {@code x_i y_j = (x_i e ^ m_a) ^ (d b
 * ^ m_0)}. Where {@code x} is known before the OTs, it is the choice itself and no {@code d} is
 * sent.
 */
final class Gmw {
  private final Circuit circuit;
  private final Slices slices;
  private final boolean first;
  private final long[][] wires;
  private final long[] choices;

  /** The XOR of this party's {@code m_a} and {@code m_0} over all peers. */
  private final long[] products;

  /** Each peer's {@code b}. */
  private final long[][] differences;

  private int depth = 1;
  private int firstSlot;

  Gmw(Circuit circuit, Slices slices, int party, int parties, long[][] inputs, Prg prg) {
    this.circuit = circuit;
    this.slices = slices;
    this.first = party == 0;
    wires = new long[circuit.gates.size()][];
    choices = new long[slices.wordsFor(circuit.andGates())];
    products = new long[choices.length];
    differences = new long[parties][];
    for (int wire : circuit.freeLayers[0]) {
      Gate gate = circuit.gates.get(wire);
      wires[wire] = gate.kind() == Gate.Kind.INPUT ? inputs[gate.left()] : free(gate);
    }
    int slot = 0;
    for (int[] layer : circuit.andLayers) {
      for (int wire : layer) {
        Gate gate = circuit.gates.get(wire);
        long[] choice = isEarly(gate) ? wires[gate.left()] : prg.nextLongs(slices.words);
        for (int w = 0; w < slices.words; w++) {
          slices.put(choices, slot, w, choice[w]);
        }
        slot++;
      }
    }
  }

  /** Returns this party's OT choices, which are the same for every peer. */
  long[] choices() {
    return choices;
  }

  void addChosen(long[] chosen) {
    Words.xor(chosen, products);
  }

  void addOffered(int peer, long[] zero, long[] one) {
    Words.xor(zero, products);
    Words.xor(zero, one);
    differences[peer] = one;
  }

  boolean isDone() {
    return depth > circuit.depth();
  }

  /** Returns the size of what each party opens to each peer for the current layer. */
  int openingWords() {
    if (isDone()) {
      return 0;
    }
    int slots = 0;
    for (int wire : circuit.andLayers[depth]) {
      slots += isEarly(circuit.gates.get(wire)) ? 1 : 2;
    }
    return slices.wordsFor(slots);
  }

  /** Writes the masked values of the current layer for one peer. */
  void open(int peer, long[] opening) {
    int slot = firstSlot;
    int place = 0;
    for (int wire : circuit.andLayers[depth]) {
      Gate gate = circuit.gates.get(wire);
      mask(wires[gate.right()], differences[peer], slot, opening, place++);
      if (!isEarly(gate)) {
        mask(wires[gate.left()], choices, slot, opening, place++);
      }
      slot++;
    }
  }

  /** Finishes the current layer from the peers' openings, which are indexed by party. */
  void close(Map<Integer, long[]> openings) {
    int place = 0;
    for (int wire : circuit.andLayers[depth]) {
      Gate gate = circuit.gates.get(wire);
      long[] x = wires[gate.left()];
      long[] y = wires[gate.right()];
      long[] z = new long[slices.words];
      for (int w = 0; w < z.length; w++) {
        z[w] = (x[w] & y[w]) ^ slices.get(products, firstSlot, w);
      }
      for (Map.Entry<Integer, long[]> opening : openings.entrySet()) {
        addCrossTerms(
            z, x, isEarly(gate), opening.getValue(), place, differences[opening.getKey()]);
      }
      wires[wire] = z;
      place += isEarly(gate) ? 1 : 2;
      firstSlot++;
    }
    for (int wire : circuit.freeLayers[depth]) {
      wires[wire] = free(circuit.gates.get(wire));
    }
    depth++;
  }

  /** Returns this party's share of each output. */
  long[][] outputs() {
    return IntStream.of(circuit.outputWires).mapToObj(wire -> wires[wire]).toArray(long[][]::new);
  }

  private void addCrossTerms(
      long[] z, long[] x, boolean early, long[] opening, int place, long[] difference) {
    for (int w = 0; w < z.length; w++) {
      z[w] ^= x[w] & slices.get(opening, place, w);
      if (!early) {
        z[w] ^= slices.get(opening, place + 1, w) & slices.get(difference, firstSlot, w);
      }
    }
  }

  private void mask(long[] value, long[] masks, int slot, long[] opening, int place) {
    for (int w = 0; w < slices.words; w++) {
      slices.put(opening, place, w, value[w] ^ slices.get(masks, slot, w));
    }
  }

  private boolean isEarly(Gate gate) {
    return circuit.gates.get(gate.left()).depth() == 0;
  }

  private long[] free(Gate gate) {
    if (gate.kind() == Gate.Kind.ZERO) {
      return new long[slices.words];
    }
    if (gate.kind() == Gate.Kind.NOT && !first) {
      return wires[gate.left()];
    }
    long[] value = wires[gate.left()].clone();
    if (gate.kind() == Gate.Kind.XOR) {
      Words.xor(wires[gate.right()], value);
    } else {
      for (int w = 0; w < value.length; w++) {
        value[w] = ~value[w];
      }
    }
    return value;
  }
}
