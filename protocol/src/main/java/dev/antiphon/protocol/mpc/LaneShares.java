package dev.antiphon.protocol.mpc;

/** One party's shares of an evaluation's outputs, which its batches fill in. */
final class LaneShares {
  /** Each lane's numbers, lane after lane; empty for XOR shares. */
  final long[] integers;

  /** Each output's lanes, 64 to a word; empty for integer shares. */
  final long[][] bits;

  int finishedLanes;

  /** The most message rounds that a batch took. */
  int rounds;

  LaneShares(EvaluationTask task) {
    int numbers = task.weights().length;
    integers = new long[Math.multiplyExact(task.lanes(), numbers)];
    bits = new long[numbers > 0 ? 0 : task.circuit().outputs()][(task.lanes() - 1) / Long.SIZE + 1];
  }

  void finish(int lanes, int batchRounds) {
    finishedLanes += lanes;
    rounds = Math.max(rounds, batchRounds);
  }
}
