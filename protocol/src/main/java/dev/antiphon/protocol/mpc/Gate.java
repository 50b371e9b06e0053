package dev.antiphon.protocol.mpc;

/**
 * What drives one wire. {@code left} and {@code right} are earlier wires, except that an input
 * keeps its position among the inputs in {@code left}. {@code depth} counts AND gates on the
 * longest path; an AND gate has its shallower operand on the left.
 */
record Gate(Kind kind, int left, int right, int depth) {
  enum Kind {
    ZERO,
    INPUT,
    NOT,
    XOR,
    AND
  }
}
