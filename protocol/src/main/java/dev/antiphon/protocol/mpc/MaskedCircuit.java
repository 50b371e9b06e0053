package dev.antiphon.protocol.mpc;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * A circuit whose outputs are safe to open, because each party masks them inside it with bits that
 * only it knows.
 *
 * <p>For a number, each party but the first adds 64 bits modulo 2^64, and takes their negation as
 * its share. The sum is the first party's share, and is opened to it alone: it is XORed with that
 * party's bits, which costs no gate. For XOR shares, every mask is XORed in.
 *
 * <p>Its inputs are the original's, and then for each output one mask bit from each party.
 */
final class MaskedCircuit {
  final Circuit circuit;

  /** What the first party adds to its share of each number. */
  final long[] constants;

  private final CircuitBuilder builder = new CircuitBuilder();

  MaskedCircuit(Circuit original, long[][] weights, int parties) {
    List<Wire> values = copy(original);
    List<Wire> outputs = new ArrayList<>();
    constants = new long[weights.length];
    for (int number = 0; number < weights.length; number++) {
      List<Queue<Wire>> columns = new ArrayList<>();
      List<Wire> pad = new ArrayList<>();
      for (int bit = 0; bit < Long.SIZE; bit++) {
        columns.add(
            new PriorityQueue<>(
                Comparator.<Wire>comparingInt(wire -> wire.depth)
                    .thenComparingInt(wire -> wire.index)));
        pad.add(builder.input());
        columns.get(bit).addAll(builder.inputs(parties - 1));
      }
      for (int i = 0; i < values.size(); i++) {
        constants[number] += place(values.get(i), weights[number][i], columns);
      }
      for (int bit = 0; bit < Long.SIZE; bit++) {
        outputs.add(builder.xor(addUp(columns, bit), pad.get(bit)));
      }
    }
    for (int i = 0; weights.length == 0 && i < values.size(); i++) {
      outputs.add(builder.inputs(parties).stream().reduce(values.get(i), builder::xor));
    }
    circuit = builder.build(outputs);
  }

  private List<Wire> copy(Circuit original) {
    List<Wire> wires = new ArrayList<>();
    for (Gate gate : original.gates) {
      wires.add(
          switch (gate.kind()) {
            case ZERO -> builder.constant(false);
            case INPUT -> builder.input();
            case NOT -> builder.not(wires.get(gate.left()));
            case XOR -> builder.xor(wires.get(gate.left()), wires.get(gate.right()));
            case AND -> builder.and(wires.get(gate.left()), wires.get(gate.right()));
          });
    }
    return IntStream.of(original.outputWires).mapToObj(wires::get).toList();
  }

  /**
   * Puts a bit in the columns of its weight, and returns the constant that is left to add. A small
   * negative weight has many columns, so it uses {@code w b = -w (1 - b) + w}.
   */
  private long place(Wire bit, long weight, List<Queue<Wire>> columns) {
    boolean negate = Long.bitCount(-weight) < Long.bitCount(weight);
    Wire wire = negate ? builder.not(bit) : bit;
    for (long rest = negate ? -weight : weight; rest != 0; rest &= rest - 1) {
      columns.get(Long.numberOfTrailingZeros(rest)).add(wire);
    }
    return negate ? weight : 0;
  }

  /** Adds a column's bits, the shallowest first, for one AND gate a carry. */
  private Wire addUp(List<Queue<Wire>> columns, int bit) {
    Queue<Wire> column = columns.get(bit);
    while (column.size() > 1) {
      Wire a = column.remove();
      Wire b = column.remove();
      Wire c = column.isEmpty() ? builder.constant(false) : column.remove();
      Wire differ = builder.xor(a, b);
      column.add(builder.xor(differ, c));
      if (bit + 1 < Long.SIZE) {
        columns.get(bit + 1).add(builder.select(differ, c, a));
      }
    }
    return column.remove();
  }
}
