package dev.antiphon.protocol.totals.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One line of a {@link Program}. It gives a value for each row, from that row alone. */
public sealed interface Instruction {
  /** Returns the lines whose values it reads. */
  default List<Integer> operands() {
    return List.of();
  }

  /** Reads a column, by its place among the query's columns. */
  record Load(int column, Facet facet) implements Instruction {}

  /** The same value in every row, or NULL. */
  record Constant(@Nullable Pair value) implements Instruction {}

  /** Applies an operation to earlier lines. */
  record Apply(Operation operation, List<Integer> operands) implements Instruction {
    public Apply {
      operands = List.copyOf(operands);
      if (operands.size() != operation.operands) {
        throw new IllegalStateException(operation + " has the wrong number of operands");
      }
    }
  }

  /** Looks the value of an earlier line up in a public table. */
  record Find(int operand, Lookup table) implements Instruction {
    @Override
    public List<Integer> operands() {
      return List.of(operand);
    }
  }
}
