package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.party.PartyId;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One party's side of evaluating a circuit on XOR shares, for many independent lanes, with no
 * dealer. Any coalition short of all parties learns nothing beyond its own shares, provided that it
 * follows the protocol.
 *
 * <p>It is a state machine that does no I/O and <em>no encryption</em>: between each two parties,
 * messages must travel privately, once and in order. Lanes go in batches, so working memory does
 * not grow with their number. It is not thread-safe.
 */
public final class Evaluation {
  private static final int MAX_BATCH_WORDS = 32;

  /** About how many OTs one party chooses in one batch, over all its peers. */
  private static final int BATCH_OTS = 1 << 21;

  private final Circuit circuit;
  private final int party;
  private final int lanes;
  private final int batchLanes;
  private final int batches;

  /**
   * How many batches are under way, so that a party computes on one while the others' messages
   * travel. With many peers it is seldom idle, and their messages take more memory.
   */
  private final int window;

  private final Prg prg;
  private final @Nullable Inputs inputs;
  private final Map<PartyId, Peer> peers = new LinkedHashMap<>();
  private final List<Batch> running = new ArrayList<>();
  private final long @Nullable [] integers;
  private final long[][] weights;
  private final long[][] bits;
  private int started;
  private int finishedLanes;
  private int rounds;

  /** This party's share of each input. For an input that another party provides, it is false. */
  @FunctionalInterface
  public interface Inputs {
    /** Returns the share of one input in one lane. */
    boolean share(int input, int lane);
  }

  private Evaluation(Builder builder, BiConsumer<PartyId, byte[]> outbox) {
    circuit = builder.circuit;
    party = builder.parties.indexOf(builder.self);
    lanes = builder.lanes;
    inputs = builder.inputs;
    prg = Prg.from(builder.random == null ? new SecureRandom() : builder.random);
    long laneOts = (circuit.andGates() + circuit.outputs() + 1L) * (builder.parties.size() - 1);
    batchLanes =
        (int) Math.max(1, Math.min(MAX_BATCH_WORDS, BATCH_OTS / laneOts / Long.SIZE)) * Long.SIZE;
    window = builder.parties.size() <= 3 ? 3 : 2;
    batches = (lanes - 1) / batchLanes + 1;
    weights = builder.weights;
    integers = weights.length > 0 ? new long[Math.multiplyExact(lanes, weights.length)] : null;
    bits = new long[weights.length > 0 ? 0 : circuit.outputs()][(lanes - 1) / Long.SIZE + 1];
    for (int i = 0; i < builder.parties.size(); i++) {
      PartyId id = builder.parties.get(i);
      if (i != party) {
        peers.put(id, new Peer(id, i, i > party, builder.pairings, prg, outbox));
      }
    }
  }

  /** Prepares the side of {@code self}. Every party must pass the same circuit and list. */
  public static Builder builder(Circuit circuit, PartyId self, List<PartyId> parties) {
    return new Builder(circuit, self, parties);
  }

  /**
   * Takes a peer's next message, and may send more.
   *
   * @throws IllegalArgumentException if it does not fit the protocol; the evaluation is then lost
   */
  public void receive(PartyId from, byte[] message) {
    Peer sender = peers.get(from);
    if (sender == null) {
      throw new IllegalArgumentException(from + " is not a peer in this evaluation");
    }
    int oldest = running.isEmpty() ? started : running.get(0).number;
    sender.receive(message, oldest, Math.min(batches, started + window));
    if (started > 0 || peers.values().stream().allMatch(Peer::isReady)) {
      advance();
    }
  }

  /** Returns whether this party has its shares of every lane, and has sent all its messages. */
  public boolean isDone() {
    return finishedLanes == lanes;
  }

  /** Returns the fraction of the lanes that are done. */
  public double progress() {
    return (double) finishedLanes / lanes;
  }

  /** Returns the most sequential message rounds that a batch took, the OT set-up aside. */
  public int rounds() {
    return rounds;
  }

  /** Returns this party's XOR share of one output, unless integer shares were asked for. */
  public boolean outputShare(int output, int lane) {
    requireDone(integers == null);
    return Slices.bit(bits[output], Objects.checkIndex(lane, lanes)) == 1;
  }

  /**
   * Returns this party's additive share of each lane's numbers, lane after lane, if integer shares
   * were asked for.
   */
  public long[] integerShares() {
    requireDone(integers != null);
    return Objects.requireNonNull(integers).clone();
  }

  private void requireDone(boolean rightKind) {
    if (!isDone() || !rightKind) {
      throw new IllegalStateException(
          rightKind
              ? "the evaluation is not done"
              : "the evaluation made the other kind of shares");
    }
  }

  private void advance() {
    while (true) {
      running.removeIf(this::finishes);
      if (running.size() == window || started == batches) {
        return;
      }
      int first = started * batchLanes;
      Slices slices = new Slices(Math.min(batchLanes, lanes - first));
      List<Peer> others = List.copyOf(peers.values());
      long[][] shares = inputShares(first, slices);
      running.add(
          new Batch(started++, slices, circuit, party, others, shares, integers != null, prg));
    }
  }

  private boolean finishes(Batch batch) {
    if (!batch.advance()) {
      return false;
    }
    int first = batch.number * batchLanes;
    if (integers != null) {
      batch.addIntegerShares(weights, integers, first);
    } else {
      long[][] outputs = batch.outputs();
      for (int i = 0; i < outputs.length; i++) {
        System.arraycopy(outputs[i], 0, bits[i], first / Long.SIZE, batch.slices.words);
      }
    }
    peers.values().forEach(peer -> peer.forget(batch.number));
    finishedLanes += batch.slices.lanes;
    rounds = Math.max(rounds, batch.rounds());
    return true;
  }

  private long[][] inputShares(int firstLane, Slices slices) {
    long[][] shares = new long[circuit.inputs()][];
    for (int input = 0; input < shares.length; input++) {
      shares[input] = inputs == null ? prg.nextLongs(slices.words) : new long[slices.words];
      for (int lane = 0; inputs != null && lane < slices.lanes; lane++) {
        shares[input][lane / Long.SIZE] |= (inputs.share(input, firstLane + lane) ? 1L : 0) << lane;
      }
    }
    return shares;
  }

  /** The settings of an evaluation. All parties must agree on the lanes and the kind of shares. */
  public static final class Builder {
    private final Circuit circuit;
    private final PartyId self;
    private final List<PartyId> parties;
    private int lanes = 1;
    private long[][] weights = {};
    private Pairings pairings = new Pairings();
    private @Nullable Inputs inputs;
    private @Nullable SecureRandom random;

    private Builder(Circuit circuit, PartyId self, List<PartyId> parties) {
      if (parties.size() < 2
          || !parties.contains(self)
          || Set.copyOf(parties).size() != parties.size()) {
        throw new IllegalArgumentException(
            "an evaluation needs two or more different parties, this one among them");
      }
      this.circuit = circuit;
      this.self = self;
      this.parties = List.copyOf(parties);
    }

    /** Sets how many independent copies of the circuit run. The default is one. */
    public Builder lanes(int count) {
      if (count < 1) {
        throw new IllegalArgumentException("an evaluation needs at least one lane");
      }
      lanes = count;
      return this;
    }

    /** Sets this party's input shares. By default they are random, so nobody knows the inputs. */
    public Builder inputs(Inputs shares) {
      inputs = shares;
      return this;
    }

    /**
     * Reads the outputs as a two's complement number, least significant bit first, and ends with
     * additive shares of it modulo 2^64.
     */
    public Builder integerShares() {
      if (circuit.outputs() < 1 || circuit.outputs() > Long.SIZE) {
        throw new IllegalArgumentException("integer shares need 1 to 64 outputs");
      }
      long[] number = new long[circuit.outputs()];
      Arrays.setAll(number, bit -> (bit == number.length - 1 ? -1L : 1L) << bit);
      return integerShares(new long[][] {number});
    }

    /**
     * Ends with additive shares modulo 2^64 of several numbers, each a weighted sum of the outputs.
     */
    public Builder integerShares(long[][] numbers) {
      if (numbers.length == 0
          || Stream.of(numbers).anyMatch(one -> one.length != circuit.outputs())) {
        throw new IllegalArgumentException(
            "each of one or more numbers needs a weight for every output");
      }
      weights = Stream.of(numbers).map(long[]::clone).toArray(long[][]::new);
      return this;
    }

    /** Reuses and remembers OT set-ups. */
    public Builder pairings(Pairings known) {
      pairings = known;
      return this;
    }

    /** Sets the source of this party's secrets. The default is the platform's. */
    public Builder random(SecureRandom source) {
      random = source;
      return this;
    }

    /**
     * Sends the first messages.
     *
     * @param outbox takes each message with its receiver; it must queue, not call back
     */
    public Evaluation start(BiConsumer<PartyId, byte[]> outbox) {
      return new Evaluation(this, outbox);
    }
  }
}
