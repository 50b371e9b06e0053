package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.clock.Chore;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds one user's noise Z from its own draws and the others' private contributions. Over all
 * users, Z adds up to the aggregate noise (times n under rotation), which no party ever holds.
 */
public final class NoiseMaker {
  /** The attempt in which the noise is made. */
  public interface Host {
    void send(PartyId to, Message message);

    /**
     * Runs work on secrets at the user's pace, and then what it returns, if the attempt is still
     * on.
     */
    void draw(List<Chore> chores, Supplier<Runnable> work);

    /** Takes Z, once every contribution is in. It still lacks the user's {@link #localDraws}. */
    void onNoise(long[] noise);
  }

  private final Terms terms;
  private final int rank;
  private final Host host;
  private final Prg prg;
  private final long[] noise;

  /** The ranks whose seed, or under rotation whose piece, is still to come. */
  private final BitSet awaited;

  private final @Nullable JointNoise joint;

  /** Whether its own share of the joint noise has yet to go into {@link #noise}. */
  private boolean contributing;

  public NoiseMaker(
      NoiseContext context, Terms terms, String attempt, boolean fromStock, Host host) {
    this.terms = terms;
    this.host = host;
    rank = terms.roles.rank(context.self());
    prg = Prg.from(context.random());
    noise = new long[terms.plan.dimension()];
    contributing = rank < terms.plan.contributors();
    joint = contributing ? new JointNoise(context, terms, attempt, fromStock, host::send) : null;
    if (terms.plan.isRotated()) {
      awaited = new BitSet();
      awaited.set(0, terms.plan.contributors());
      awaited.clear(rank);
    } else {
      awaited = terms.roles.neighbours(rank);
      awaited.stream().forEach(this::sendSeed);
    }
  }

  /** Goes as far as it can with no message, which with noise made ahead is to its contribution. */
  public void start() {
    contributeIfReady();
  }

  public void receive(PartyId from, Message message) {
    if (message instanceof Message.Mpc mpc && joint != null) {
      joint.receive(from, mpc.bytes());
      contributeIfReady();
    } else if (message instanceof Message.Stock stock && joint != null) {
      joint.onStock(from, stock);
      contributeIfReady();
    } else if (message instanceof Message.NextCircuit && joint != null) {
      joint.onNextCircuit(from);
    } else if (message instanceof Message.Seed seed && !terms.plan.isRotated()) {
      Sizes.require(seed.seed(), Prg.SEED_BYTES);
      tickOff(from);
      addMask(seed.seed(), -1);
      finishIfReady();
    } else if (message instanceof Message.Piece piece && terms.plan.isRotated()) {
      Sizes.require(piece.elements(), noise.length * Long.BYTES);
      tickOff(from);
      Words.add(Words.fromBytes(piece.elements()), noise);
      finishIfReady();
    } else {
      throw new PeerFaultException("an unexpected message");
    }
  }

  /**
   * Returns what this user must still add to its noise, if anything. Tails are drawn when a sample
   * is used, so the stock holds only what circuits give. Under rotation they are in the pieces.
   */
  public Optional<LocalDraws> localDraws() {
    boolean draws = !terms.plan.isRotated() && (joint != null || terms.plan.contributors() == 0);
    return draws ? Optional.of(newDraws()) : Optional.empty();
  }

  /** Returns the sequential message rounds behind this user's noise, after the OT set-up. */
  public int rounds() {
    return Math.max(1, joint == null ? 0 : joint.rounds()) + (terms.plan.isRotated() ? 1 : 0);
  }

  private LocalDraws newDraws() {
    return new LocalDraws(terms.plan, new Prg(prg.nextBytes(Prg.SEED_BYTES)));
  }

  private void sendSeed(int neighbour) {
    byte[] seed = prg.nextBytes(Prg.SEED_BYTES);
    host.send(terms.roles.at(neighbour), new Message.Seed(seed));
    addMask(seed, 1);
  }

  private void addMask(byte[] seed, int sign) {
    Prg stream = new Prg(seed);
    for (int i = 0; i < noise.length; i++) {
      noise[i] += sign * stream.nextLong();
    }
  }

  /** The joint noise takes no message once its shares are there, so this contributes only once. */
  private void contributeIfReady() {
    long[] shares = joint == null ? null : joint.shares();
    if (shares == null) {
      return;
    } else if (!terms.plan.isRotated()) {
      contribute(shares);
      return;
    }
    LocalDraws draws = newDraws();
    host.draw(
        draws.pieceChores(),
        () -> {
          long[][] pieces = draws.pieces(shares);
          return () -> handOut(pieces);
        });
  }

  private void handOut(long[][] pieces) {
    for (int user = 0; user < pieces.length; user++) {
      if (user != rank) {
        host.send(terms.roles.at(user), new Message.Piece(Words.toBytes(pieces[user])));
      }
    }
    contribute(pieces[rank]);
  }

  private void contribute(long[] own) {
    Words.add(own, noise);
    contributing = false;
    finishIfReady();
  }

  private void finishIfReady() {
    if (awaited.isEmpty() && !contributing) {
      host.onNoise(noise);
    }
  }

  private void tickOff(PartyId from) {
    int sender = terms.roles.rank(from);
    if (!awaited.get(sender)) {
      throw new PeerFaultException("an unexpected contribution");
    }
    awaited.clear(sender);
  }
}
