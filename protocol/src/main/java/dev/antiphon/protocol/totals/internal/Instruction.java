package dev.antiphon.protocol.totals.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One line of a {@link Program}. It gives a value for each row, from that row alone or from the
 * rows of its person.
 */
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

  /**
   * Gives a character of a cell plus one, or 0 beyond its end. An earlier line gives its place,
   * from 0.
   */
  record Letter(int column, boolean exactCase, int place) implements Instruction {
    @Override
    public List<Integer> operands() {
      return List.of(place);
    }
  }

  /**
   * Gives whether a stretch of a cell holds a pattern. Earlier lines give its start and its length.
   */
  record Search(int column, boolean exactCase, int from, int count, TextPattern pattern)
      implements Instruction {
    @Override
    public List<Integer> operands() {
      return List.of(from, count);
    }
  }

  /**
   * Joins by an operation the values of an earlier line in the rows of a person, up to this one.
   */
  record Running(Operation operation, int operand) implements Instruction {
    @Override
    public List<Integer> operands() {
      return List.of(operand);
    }
  }

  /** Gives whether a row is its person's last. */
  record Last() implements Instruction {}
}
