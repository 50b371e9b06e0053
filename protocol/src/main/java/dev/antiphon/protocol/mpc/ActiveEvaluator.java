package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.internal.active.AuthenticatedBits;
import dev.antiphon.protocol.mpc.internal.active.BatchKey;
import dev.antiphon.protocol.mpc.internal.active.CheckFailure;
import dev.antiphon.protocol.mpc.internal.active.Conduct;
import dev.antiphon.protocol.mpc.internal.active.GlobalKey;
import dev.antiphon.protocol.mpc.internal.active.LastingKey;
import dev.antiphon.protocol.mpc.internal.active.Lockstep;
import dev.antiphon.protocol.party.PartyId;
import org.jspecify.annotations.Nullable;

/**
 * Runs the {@link ActiveBatch}es of an evaluation among parties that may cheat, one after another.
 *
 * <p>It takes the lasting key out of the {@link Pairings} before its first message, and puts it
 * back after its last check. So however else it ends, or if it never does, the key is not used
 * again.
 */
final class ActiveEvaluator implements CircuitEvaluator {

  /** The shares of an AND gate's leaky triples, in a bucket of the usual size. */
  private static final int GATE_SHARES = 12;

  private final EvaluationTask task;
  private final LaneShares results;
  private final MaskedCircuit masked;
  private final AuthenticatedBits bits = new AuthenticatedBits();
  private final int batchLanes;
  private @Nullable Lockstep net;
  private RuntimeException end = new IllegalArgumentException("the evaluation has failed");

  ActiveEvaluator(EvaluationTask task, LaneShares results, Conduct conduct) {
    this.task = task;
    this.results = results;
    int parties = task.parties().size();
    masked = new MaskedCircuit(task.circuit(), task.weights(), parties);
    long laneShares = masked.circuit.gates.size() + (long) GATE_SHARES * masked.circuit.andGates();
    long most =
        Math.max(1, AuthenticatedBits.BATCH_WORDS / (laneShares * GlobalKey.shareWords(parties)));
    // Even batches, since a small last one would need large buckets.
    long batches = (task.lanes() - 1) / most + 1;
    batchLanes = (int) ((task.lanes() - 1) / batches + 1);
    net =
        new Lockstep(
            task.party(),
            parties,
            settings(),
            task.prg(),
            conduct,
            (peer, message) -> task.outbox().accept(task.parties().get(peer), message));
    LastingKey lasting = task.pairings().takeLastingKey(task.prg());
    lasting.connect(net, task.parties(), key -> nextBatch(lasting, key));
  }

  @Override
  public void receive(PartyId from, byte[] message) {
    Lockstep running = net;
    if (running == null) {
      throw end;
    }
    // Whatever is thrown below, nothing can reach this evaluation's keys again.
    net = null;
    try {
      running.receive(task.parties().indexOf(from), message);
    } catch (CheckFailure failure) {
      PartyId peer = failure.culprit < 0 ? null : task.parties().get(failure.culprit);
      end = new CheckFailedException(failure.check.label, peer);
      throw end;
    }
    net = running;
  }

  private void nextBatch(LastingKey lasting, GlobalKey lastingKey) {
    int first = results.finishedLanes;
    int lanes = Math.min(batchLanes, task.lanes() - first);
    if (lanes == 0) {
      task.pairings().keep(lasting);
      return;
    }
    int before = lastingKey.net.rounds();
    Runnable done =
        () -> {
          results.finish(lanes, lastingKey.net.rounds() - before);
          nextBatch(lasting, lastingKey);
        };
    BatchKey.agree(
        lastingKey,
        key -> new ActiveBatch(task, masked, key, first, lanes, results, done).start(bits));
  }

  /** The gates are left out: a cheater could claim any, and it is the MACs that hold it to them. */
  private byte[] settings() {
    Transcript settings = new Transcript("active evaluation").add(task.parties().toString());
    settings.add(task.lanes()).add(task.circuit().inputs()).add(task.circuit().outputs());
    for (long[] weights : task.weights()) {
      settings.add(Words.toBytes(weights));
    }
    return settings.digest();
  }
}
