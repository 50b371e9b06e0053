package dev.antiphon.protocol.mpc;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable Boolean circuit, which runs in the clear here and on shares among parties. */
public final class Circuit {
  final List<Gate> gates;
  final int[] outputWires;

  /** The AND gates of each depth; there are none at depth 0. */
  final int[][] andLayers;

  /** The free gates of each depth, in an order in which they can be evaluated. */
  final int[][] freeLayers;

  private final int inputs;
  private final int andGates;

  Circuit(List<Gate> gates, int inputs, int[] outputWires) {
    this.gates = List.copyOf(gates);
    this.inputs = inputs;
    this.outputWires = outputWires;
    int depth = gates.stream().mapToInt(Gate::depth).max().orElse(0);
    andLayers = layers(this.gates, depth, true);
    freeLayers = layers(this.gates, depth, false);
    andGates = (int) gates.stream().filter(gate -> gate.kind() == Gate.Kind.AND).count();
  }

  /** Returns the number of input bits. */
  public int inputs() {
    return inputs;
  }

  /** Returns the number of output bits. */
  public int outputs() {
    return outputWires.length;
  }

  /** Returns the number of AND gates. */
  public int andGates() {
    return andGates;
  }

  /** Returns the number of AND gates on the longest path. */
  public int depth() {
    return andLayers.length - 1;
  }

  /**
   * Evaluates 64 independent lanes in the clear: bit {@code k} of word {@code i} is input or output
   * {@code i} of lane {@code k}.
   */
  public long[] evaluate(long[] inputWords) {
    if (inputWords.length != inputs) {
      throw new IllegalArgumentException("the circuit has " + inputs + " inputs");
    }
    long[] wires = new long[gates.size()];
    for (int i = 0; i < wires.length; i++) {
      Gate gate = gates.get(i);
      wires[i] =
          switch (gate.kind()) {
            case ZERO -> 0;
            case INPUT -> inputWords[gate.left()];
            case NOT -> ~wires[gate.left()];
            case XOR -> wires[gate.left()] ^ wires[gate.right()];
            case AND -> wires[gate.left()] & wires[gate.right()];
          };
    }
    return IntStream.of(outputWires).mapToLong(wire -> wires[wire]).toArray();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Circuit circuit
        && gates.equals(circuit.gates)
        && Arrays.equals(outputWires, circuit.outputWires);
  }

  @Override
  public int hashCode() {
    return Objects.hash(gates.size(), andGates, Arrays.hashCode(outputWires));
  }

  private static int[][] layers(List<Gate> gates, int depth, boolean ands) {
    IntStream.Builder[] layers = new IntStream.Builder[depth + 1];
    for (int d = 0; d <= depth; d++) {
      layers[d] = IntStream.builder();
    }
    for (int i = 0; i < gates.size(); i++) {
      if ((gates.get(i).kind() == Gate.Kind.AND) == ands) {
        layers[gates.get(i).depth()].add(i);
      }
    }
    return IntStream.rangeClosed(0, depth)
        .mapToObj(d -> layers[d].build().toArray())
        .toArray(int[][]::new);
  }
}
