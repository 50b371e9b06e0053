package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.party.PartyId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Runs the {@link Batch}es of an evaluation among parties that follow the protocol. */
final class PassiveEvaluator implements CircuitEvaluator {
  private static final int MAX_BATCH_WORDS = 96;

  /** About how many OTs one party chooses in one batch, over all its peers. */
  private static final int BATCH_OTS = 1 << 21;

  private final EvaluationTask task;
  private final LaneShares results;
  private final int batchLanes;
  private final int batches;

  /**
   * How many batches are under way, so that a party computes on one while the others' messages
   * travel. With many peers it is seldom idle, and their messages take more memory.
   */
  private final int window;

  private final Map<PartyId, Peer> peers = new LinkedHashMap<>();
  private final List<Batch> running = new ArrayList<>();
  private int started;

  PassiveEvaluator(EvaluationTask task, LaneShares results) {
    this.task = task;
    this.results = results;
    int parties = task.parties().size();
    long laneOts = (task.circuit().andGates() + task.circuit().outputs() + 1L) * (parties - 1);
    batchLanes =
        (int) Math.max(1, Math.min(MAX_BATCH_WORDS, BATCH_OTS / laneOts / Long.SIZE)) * Long.SIZE;
    window = parties <= 3 ? 3 : 2;
    batches = (task.lanes() - 1) / batchLanes + 1;
    for (int i = 0; i < parties; i++) {
      PartyId id = task.parties().get(i);
      if (i != task.party()) {
        peers.put(
            id, new Peer(id, i, i > task.party(), task.pairings(), task.prg(), task.outbox()));
      }
    }
  }

  @Override
  public void receive(PartyId from, byte[] message) {
    int oldest = running.isEmpty() ? started : running.get(0).number;
    Objects.requireNonNull(peers.get(from))
        .receive(message, oldest, Math.min(batches, started + window));
    if (started > 0 || peers.values().stream().allMatch(Peer::isReady)) {
      advance();
    }
  }

  private void advance() {
    while (true) {
      running.removeIf(this::finishes);
      if (running.size() == window || started == batches) {
        return;
      }
      int first = started * batchLanes;
      Slices slices = new Slices(Math.min(batchLanes, task.lanes() - first));
      running.add(
          new Batch(
              started++,
              slices,
              task.circuit(),
              task.party(),
              List.copyOf(peers.values()),
              inputShares(first, slices),
              task.weights().length > 0,
              task.prg()));
    }
  }

  private boolean finishes(Batch batch) {
    if (!batch.advance()) {
      return false;
    }
    int first = batch.number * batchLanes;
    if (task.weights().length > 0) {
      batch.addIntegerShares(task.weights(), results.integers, first);
    } else {
      long[][] outputs = batch.outputs();
      for (int i = 0; i < outputs.length; i++) {
        System.arraycopy(outputs[i], 0, results.bits[i], first / Long.SIZE, batch.slices.words);
      }
    }
    peers.values().forEach(peer -> peer.forget(batch.number));
    results.finish(batch.slices.lanes, batch.rounds());
    return true;
  }

  private long[][] inputShares(int firstLane, Slices slices) {
    Evaluation.Inputs inputs = task.inputs();
    long[][] shares = new long[task.circuit().inputs()][];
    for (int input = 0; input < shares.length; input++) {
      shares[input] = inputs == null ? task.prg().nextLongs(slices.words) : new long[slices.words];
      for (int lane = 0; inputs != null && lane < slices.lanes; lane++) {
        shares[input][lane / Long.SIZE] |= (inputs.share(input, firstLane + lane) ? 1L : 0) << lane;
      }
    }
    return shares;
  }
}
