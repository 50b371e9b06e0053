package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.internal.active.Conduct;
import dev.antiphon.protocol.party.PartyId;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One party's side of evaluating a circuit on XOR shares, for many independent lanes, with no
 * dealer. Any coalition short of all parties learns nothing beyond its own shares, provided that it
 * follows the protocol. Under {@link Security#ACTIVE} that holds whatever it does, and a party that
 * is done has shares of the true outputs. Nothing then stops a cheater from choosing its inputs,
 * leaving, or misreporting its own share afterwards.
 *
 * <p>It is a state machine that does no I/O and <em>no encryption</em>: between each two parties,
 * messages must travel privately, once and in order. Lanes go in batches, so working memory does
 * not grow with their number. It is not thread-safe.
 */
public final class Evaluation {
  private final EvaluationTask task;
  private final LaneShares results;
  private final CircuitEvaluator evaluator;

  /** This party's share of each input. For an input that another party provides, it is false. */
  @FunctionalInterface
  public interface Inputs {
    /** Returns the share of one input in one lane. */
    boolean share(int input, int lane);
  }

  private Evaluation(Builder builder, BiConsumer<PartyId, byte[]> outbox) {
    task =
        new EvaluationTask(
            builder.circuit,
            builder.parties,
            builder.parties.indexOf(builder.self),
            builder.lanes,
            builder.weights,
            builder.inputs,
            builder.pairings,
            Prg.from(builder.random == null ? new SecureRandom() : builder.random),
            outbox);
    results = new LaneShares(task);
    evaluator =
        switch (builder.security) {
          case PASSIVE -> new PassiveEvaluator(task, results);
          case ACTIVE -> new ActiveEvaluator(task, results, builder.conduct);
        };
  }

  /** Prepares the side of {@code self}. Every party must pass the same circuit and list. */
  public static Builder builder(Circuit circuit, PartyId self, List<PartyId> parties) {
    return new Builder(circuit, self, parties);
  }

  /**
   * Takes a peer's next message, and may send more.
   *
   * @throws IllegalArgumentException if it does not fit the protocol; the evaluation is then lost
   * @throws CheckFailedException for such a message under {@link Security#ACTIVE}
   */
  public void receive(PartyId from, byte[] message) {
    int sender = task.parties().indexOf(from);
    if (sender < 0 || sender == task.party()) {
      throw new PeerFaultException(from + " is not a peer in this evaluation");
    }
    evaluator.receive(from, message);
  }

  /** Returns whether this party has its shares of every lane, and has sent all its messages. */
  public boolean isDone() {
    return results.finishedLanes == task.lanes();
  }

  /** Returns the fraction of the lanes that are done. */
  public double progress() {
    return (double) results.finishedLanes / task.lanes();
  }

  /** Returns the most sequential message rounds that a batch took, the OT set-up aside. */
  public int rounds() {
    return results.rounds;
  }

  /** Returns this party's XOR share of one output, unless integer shares were asked for. */
  public boolean outputShare(int output, int lane) {
    requireDone(task.weights().length == 0);
    return Slices.bit(results.bits[output], Objects.checkIndex(lane, task.lanes())) == 1;
  }

  /**
   * Returns this party's additive share of each lane's numbers, lane after lane, if integer shares
   * were asked for.
   */
  public long[] integerShares() {
    requireDone(task.weights().length > 0);
    return results.integers.clone();
  }

  private void requireDone(boolean rightKind) {
    if (!isDone() || !rightKind) {
      throw new IllegalStateException(
          rightKind
              ? "the evaluation is not done"
              : "the evaluation made the other kind of shares");
    }
  }

  /**
   * The settings of an evaluation. All parties must agree on the lanes, the kind of shares and the
   * security.
   */
  public static final class Builder {
    private final Circuit circuit;
    private final PartyId self;
    private final List<PartyId> parties;
    private int lanes = 1;
    private long[][] weights = {};
    private Security security = Security.PASSIVE;
    private Conduct conduct = Conduct.HONEST;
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

    /** Sets what the other parties may do. The default is {@link Security#PASSIVE}. */
    public Builder security(Security mode) {
      security = Objects.requireNonNull(mode);
      return this;
    }

    /** Lets a test make this party cheat, under active security. */
    Builder conduct(Conduct planted) {
      conduct = planted;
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
