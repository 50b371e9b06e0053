package dev.antiphon.simulator.internal.audit;

import java.util.List;
import java.util.stream.LongStream;

/**
 * What the server and a coalition know of one coordinate of one round, modulo 2^64. Every input but
 * the target's is known to them, and so is taken to be zero.
 *
 * @param reports each user's report, from which a member's own noise follows
 * @param heldNoise the terms of each user's noise that the coalition holds and that reach the sum
 * @param heldMasks the terms that it holds and that cancel in the sum
 */
record View(long[] reports, long[] heldNoise, long[] heldMasks) {
  /** What {@link #estimates} returns, in words. */
  static final List<String> ESTIMATES =
      List.of(
          "the sum of the reports",
          "the sum less the noise that the coalition holds",
          "the target's report less all that the coalition holds");

  View(int users) {
    this(new long[users], new long[users], new long[users]);
  }

  /** Returns the coalition's estimates of the target's input. */
  long[] estimates(int target) {
    long total = LongStream.of(reports).sum();
    return new long[] {
      total,
      total - LongStream.of(heldNoise).sum(),
      reports[target] - heldNoise[target] - heldMasks[target]
    };
  }

  void addNoise(int user, long term, boolean held) {
    reports[user] += term;
    heldNoise[user] += held ? term : 0;
  }

  void addMask(int user, long term, boolean held) {
    reports[user] += term;
    heldMasks[user] += held ? term : 0;
  }
}
