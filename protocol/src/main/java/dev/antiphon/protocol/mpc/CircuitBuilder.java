package dev.antiphon.protocol.mpc;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Writes a {@link Circuit}. On shares only AND gates cost anything, and each layer of them costs a
 * message round. Gates with a constant operand are folded away.
 */
public final class CircuitBuilder {
  private final List<Gate> gates = new ArrayList<>();
  private final Wire zero;
  private final Wire one;
  private int inputs;

  /** Starts an empty circuit. */
  public CircuitBuilder() {
    zero = add(new Gate(Gate.Kind.ZERO, 0, 0, 0));
    one = add(new Gate(Gate.Kind.NOT, zero.index, 0, 0));
  }

  /** Adds an input: the XOR of one bit from each party, so uniform if any party's bit is. */
  public Wire input() {
    return add(new Gate(Gate.Kind.INPUT, inputs++, 0, 0));
  }

  /** Adds {@code count} inputs. */
  public List<Wire> inputs(int count) {
    List<Wire> wires = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      wires.add(input());
    }
    return wires;
  }

  /** Returns a wire with a public value. */
  public Wire constant(boolean value) {
    return value ? one : zero;
  }

  /** Returns the negation, which is free. */
  public Wire not(Wire a) {
    if (own(a).equals(zero) || a.equals(one)) {
      return constant(a.equals(zero));
    }
    return add(new Gate(Gate.Kind.NOT, a.index, 0, a.depth));
  }

  /** Returns the exclusive or, which is free. */
  public Wire xor(Wire a, Wire b) {
    if (own(a).equals(own(b))) {
      return zero;
    }
    if (a.equals(zero) || b.equals(zero)) {
      return a.equals(zero) ? b : a;
    }
    if (a.equals(one) || b.equals(one)) {
      return not(a.equals(one) ? b : a);
    }
    return add(new Gate(Gate.Kind.XOR, a.index, b.index, Math.max(a.depth, b.depth)));
  }

  /** Returns the conjunction, for one AND gate. */
  public Wire and(Wire a, Wire b) {
    if (own(a).equals(own(b)) || a.equals(zero) || b.equals(one)) {
      return a;
    }
    if (b.equals(zero) || a.equals(one)) {
      return b;
    }
    Wire shallow = a.depth <= b.depth ? a : b;
    Wire deep = a.depth <= b.depth ? b : a;
    return add(new Gate(Gate.Kind.AND, shallow.index, deep.index, deep.depth + 1));
  }

  /** Returns the disjunction, for one AND gate. */
  public Wire or(Wire a, Wire b) {
    return not(and(not(a), not(b)));
  }

  /** Returns {@code condition ? ifTrue : ifFalse}, for one AND gate. */
  public Wire select(Wire condition, Wire ifTrue, Wire ifFalse) {
    return xor(ifFalse, and(condition, xor(ifTrue, ifFalse)));
  }

  /** Returns the conjunction of all the wires, as shallow as their own depths allow. */
  public Wire all(List<Wire> wires) {
    PriorityQueue<Wire> queue =
        new PriorityQueue<>(
            Comparator.<Wire>comparingInt(wire -> wire.depth).thenComparingInt(wire -> wire.index));
    wires.stream().filter(wire -> !own(wire).equals(one)).forEach(queue::add);
    while (queue.size() > 1) {
      queue.add(and(queue.remove(), queue.remove()));
    }
    return queue.isEmpty() ? one : queue.remove();
  }

  /**
   * Returns whether a secret number, least significant bit first, is below a public bound. It takes
   * at most one AND gate fewer than there are bits, and each run of equal bits in the bound becomes
   * one tree.
   */
  public Wire lessThan(List<Wire> bits, BigInteger bound) {
    if (bound.signum() <= 0 || bound.bitLength() > bits.size()) {
      return constant(bound.signum() > 0);
    }
    Wire below = zero;
    int bit = bound.getLowestSetBit();
    while (bit < bits.size()) {
      // Under ones, the number is not below only if all its bits are one and the rest is not below.
      // Under zeros, it is below only if all its bits are zero and the rest is below.
      boolean ones = bound.testBit(bit);
      List<Wire> run = new ArrayList<>(List.of(ones ? not(below) : below));
      for (; bit < bits.size() && bound.testBit(bit) == ones; bit++) {
        run.add(ones ? bits.get(bit) : not(bits.get(bit)));
      }
      below = ones ? not(all(run)) : all(run);
    }
    return below;
  }

  /** Finishes the circuit with these outputs. */
  public Circuit build(List<Wire> outputs) {
    return new Circuit(gates, inputs, outputs.stream().mapToInt(wire -> own(wire).index).toArray());
  }

  private Wire add(Gate gate) {
    gates.add(gate);
    return new Wire(this, gates.size() - 1, gate.depth());
  }

  private Wire own(Wire wire) {
    if (wire.owner != this) {
      throw new IllegalArgumentException("the wire belongs to another circuit");
    }
    return wire;
  }
}
