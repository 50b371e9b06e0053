package dev.antiphon.protocol.mpc;

/** A secret bit in a circuit under construction. Public values are plain Java values. */
public final class Wire {
  final CircuitBuilder owner;
  final int index;
  final int depth;

  Wire(CircuitBuilder owner, int index, int depth) {
    this.owner = owner;
    this.index = index;
    this.depth = depth;
  }
}
