package dev.antiphon.simulator.internal.audit;

/**
 * What the server and a coalition know of one coordinate of one round, modulo 2^64. Every input but
 * the target's is known to them, and so is taken to be zero.
 *
 * @param reports each user's report, from which a member's own noise follows
 * @param heldNoise the terms of each user's noise that the coalition holds and that reach the sum
 * @param heldMasks the terms that it holds and that cancel in the sum
 */
record View(long[] reports, long[] heldNoise, long[] heldMasks) {
  View(int users) {
    this(new long[users], new long[users], new long[users]);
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
