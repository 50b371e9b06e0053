package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;

/** The rows in hand: the value of each instruction, and which rows count, and where. */
final class RowBlock {
  /** One for each instruction. */
  final Lanes[] values;

  /** A mask of the rows that the table really has. */
  final long[] present;

  /** A mask of those that are in a group, and among the rows that their person keeps. */
  final long[] counted;

  /** Where people are protected, a mask of those that are in a group, whether kept or not. */
  final long[] grouped;

  /** Masks of each person's first row and last. Where rows are protected, each is both. */
  final long[] starts;

  final long[] ends;

  final int[] groups;

  /** People are numbered from 1. */
  final int[] people;

  int rows;

  RowBlock(int instructions, int capacity) {
    values = new Lanes[instructions];
    Arrays.setAll(values, line -> new Lanes(capacity));
    present = new long[capacity];
    counted = new long[capacity];
    grouped = new long[capacity];
    starts = new long[capacity];
    ends = new long[capacity];
    groups = new int[capacity];
    people = new int[capacity];
  }

  /** Returns a mask that is set if a row counts and has a value. */
  long has(Lanes value, int i) {
    return counted[i] & Masks.isPositive(value.known[i]);
  }
}
