package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.internal.active.AndTriples;
import dev.antiphon.protocol.mpc.internal.active.AuthenticatedBits;
import dev.antiphon.protocol.mpc.internal.active.GlobalKey;
import dev.antiphon.protocol.mpc.internal.active.LeakyTriples;
import dev.antiphon.protocol.mpc.internal.active.MacShares;
import dev.antiphon.protocol.mpc.internal.active.MpcCheck;
import dev.antiphon.protocol.mpc.internal.active.MpcStage;
import dev.antiphon.protocol.mpc.internal.active.ShareOpener;
import dev.antiphon.protocol.mpc.internal.active.TripleBuckets;
import java.util.ArrayList;
import java.util.List;

/**
 * One batch of lanes under a global key of its own: authenticated bits, triples, inputs, the
 * circuit, the MAC check, and only then the masked outputs. Each method is a stage, in that order.
 */
final class ActiveBatch {
  private final EvaluationTask task;
  private final MaskedCircuit masked;
  private final GlobalKey key;
  private final int firstLane;
  private final int lanes;
  private final ShareOpener opener;
  private final LaneShares results;
  private final Runnable done;

  ActiveBatch(
      EvaluationTask task,
      MaskedCircuit masked,
      GlobalKey key,
      int firstLane,
      int lanes,
      LaneShares results,
      Runnable done) {
    this.task = task;
    this.masked = masked;
    this.key = key;
    this.firstLane = firstLane;
    this.lanes = lanes;
    this.results = results;
    this.done = done;
    opener = new ShareOpener(key);
  }

  void start(AuthenticatedBits source) {
    int gates = Math.multiplyExact(masked.circuit.andGates(), lanes);
    int size = TripleBuckets.size(gates);
    int forTriples = Math.multiplyExact(3 * size, gates);
    int forWires = (task.circuit().inputs() + masked.circuit.outputs()) * lanes;
    source.random(
        key,
        Math.addExact(forTriples, forWires),
        bits -> {
          MacShares random = bits.slice(forTriples, forWires).copy();
          LeakyTriples.make(
              bits.slice(0, forTriples),
              (leaky, coin) ->
                  TripleBuckets.combine(
                      leaky, size, coin, opener, triples -> enterInputs(random, triples)));
        });
  }

  /** Each party announces its share of an input XORed with its own bit of a random one. */
  private void enterInputs(MacShares random, AndTriples triples) {
    MacShares inputs = random.slice(0, task.circuit().inputs() * lanes);
    MacShares masks = random.slice(inputs.count, random.count - inputs.count);
    Evaluation.Inputs given = task.inputs();
    long[] hidden =
        given == null ? task.prg().nextLongs(MacShares.wordsFor(inputs.count)) : inputs.bits();
    for (int i = 0; given != null && i < inputs.count; i++) {
      hidden[i / Long.SIZE] ^= (given.share(i / lanes, firstLane + i % lanes) ? 1L : 0) << i;
    }
    key.net.announce(
        MpcStage.INPUTS,
        hidden,
        difference -> {
          inputs.addPublic(difference);
          evaluate(inputs, masks, triples);
        });
  }

  private void evaluate(MacShares inputs, MacShares masks, AndTriples triples) {
    List<MacShares> wires = new ArrayList<>();
    for (int at = 0; at < inputs.count; at += lanes) {
      wires.add(inputs.slice(at, lanes));
    }
    for (int at = 0; at < masks.count; at += lanes) {
      for (int party = 0; party < task.parties().size(); party++) {
        wires.add(masks.slice(at, lanes).partOf(party));
      }
    }
    new AuthenticatedGmw(masked.circuit, lanes, key, triples, opener)
        .run(wires, outputs -> opener.verify(MpcCheck.OPENINGS, () -> open(outputs, masks.bits())));
  }

  private void open(MacShares outputs, long[] ownMasks) {
    ShareOpener last = new ShareOpener(key);
    last.open(
        MpcStage.OUTPUTS,
        outputs,
        opened -> last.verify(MpcCheck.OUTPUTS, () -> keep(opened, ownMasks)));
  }

  private void keep(long[] opened, long[] own) {
    boolean first = task.party() == 0;
    if (first) {
      Words.xor(opened, own);
    }
    int numbers = masked.constants.length;
    for (int lane = 0; lane < lanes; lane++) {
      int to = firstLane + lane;
      for (int i = 0; i < numbers; i++) {
        long number = number(own, i, lane);
        results.integers[to * numbers + i] = first ? number + masked.constants[i] : -number;
      }
      for (int i = 0; i < results.bits.length; i++) {
        results.bits[i][to / Long.SIZE] |= Slices.bit(own, i * lanes + lane) << to;
      }
    }
    done.run();
  }

  private long number(long[] bits, int index, int lane) {
    long number = 0;
    for (int bit = 0; bit < Long.SIZE; bit++) {
      number |= Slices.bit(bits, (index * Long.SIZE + bit) * lanes + lane) << bit;
    }
    return number;
  }
}
