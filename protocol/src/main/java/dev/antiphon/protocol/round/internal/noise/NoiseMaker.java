package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.noise.internal.DivisibleSampler;
import dev.antiphon.protocol.noise.internal.RotationSampler;
import dev.antiphon.protocol.noise.internal.TailSampler;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.plan.internal.BlockNoise;
import dev.antiphon.protocol.plan.internal.NoiseLaw;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds one user's noise Z from its own draws and the others' private contributions. Over all
 * users, Z adds up to the aggregate noise (times n under rotation), which no party ever holds.
 */
public final class NoiseMaker {
  private final Terms terms;
  private final int rank;
  private final BiConsumer<PartyId, Message> mail;
  private final Prg prg;
  private final long[] noise;

  /** The ranks whose seed, or under rotation whose piece, is still to come. */
  private final BitSet awaited;

  private final @Nullable JointNoise joint;

  public NoiseMaker(
      NoiseContext context,
      Terms terms,
      String attempt,
      boolean fromStock,
      BiConsumer<PartyId, Message> mail) {
    this.terms = terms;
    this.mail = mail;
    rank = terms.roles.rank(context.self());
    prg = Prg.from(context.random());
    noise = new long[terms.recipe.dimension()];
    joint =
        rank < terms.recipe.contributors()
            ? new JointNoise(context, terms, attempt, fromStock, mail)
            : null;
    if (terms.recipe.rotated()) {
      awaited = new BitSet();
      awaited.set(0, terms.recipe.contributors());
      awaited.clear(rank);
    } else {
      awaited = terms.roles.neighbours(rank);
      awaited.stream().forEach(this::sendSeed);
    }
    terms.recipe.blocks().forEach(this::addPieces);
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
    } else if (message instanceof Message.Seed seed && !terms.recipe.rotated()) {
      tickOff(from);
      addMask(seed.seed(), -1);
    } else if (message instanceof Message.Piece piece && terms.recipe.rotated()) {
      tickOff(from);
      Words.add(Words.fromBytes(piece.elements()), noise);
    } else {
      throw new IllegalArgumentException("an unexpected message");
    }
  }

  /** Returns Z for each coordinate, once every contribution is in. */
  public Optional<long[]> noise() {
    return awaited.isEmpty() && (joint == null || joint.shares() != null)
        ? Optional.of(noise)
        : Optional.empty();
  }

  /** Returns the sequential message rounds behind this user's noise, after the OT set-up. */
  public int rounds() {
    return Math.max(1, joint == null ? 0 : joint.rounds()) + (terms.recipe.rotated() ? 1 : 0);
  }

  private void sendSeed(int neighbour) {
    byte[] seed = prg.nextBytes(Prg.SEED_BYTES);
    mail.accept(terms.roles.at(neighbour), new Message.Seed(seed));
    addMask(seed, 1);
  }

  private void addMask(byte[] seed, int sign) {
    Prg stream = new Prg(seed);
    for (int i = 0; i < noise.length; i++) {
      noise[i] += sign * stream.nextLong();
    }
  }

  private void addPieces(BlockNoise block) {
    if (block.law() instanceof NoiseLaw.Pieces pieces) {
      DivisibleSampler sampler = new DivisibleSampler(pieces.plan());
      for (int i = block.start(); i < block.start() + block.length(); i++) {
        noise[i] += sampler.draw(prg);
      }
    }
  }

  /** Tails are drawn when a sample is used, so the stock holds only cores. */
  private void addTails(BlockNoise block, long[] shares) {
    if (block.law() instanceof NoiseLaw.Single single) {
      TailSampler sampler = new TailSampler(single.plan());
      for (int i = block.start(); i < block.start() + block.length(); i++) {
        shares[i] += sampler.draw(prg);
      }
    }
  }

  private void contributeIfReady() {
    long[] shares = joint == null ? null : joint.shares();
    if (shares == null) {
      return;
    }
    terms.recipe.blocks().forEach(block -> addTails(block, shares));
    if (!terms.recipe.rotated()) {
      Words.add(shares, noise);
      return;
    }
    long[][] pieces = new long[terms.roles.size()][noise.length];
    for (BlockNoise block : terms.recipe.blocks()) {
      RotationSampler sampler = new RotationSampler(block.rotation());
      for (int i = block.start(); i < block.start() + block.length(); i++) {
        long[] leaves = sampler.draw(prg);
        for (int user = 0; user < pieces.length; user++) {
          pieces[user][i] = shares[i] + leaves[user];
        }
      }
    }
    Words.add(pieces[rank], noise);
    for (int user = 0; user < pieces.length; user++) {
      if (user != rank) {
        mail.accept(terms.roles.at(user), new Message.Piece(Words.toBytes(pieces[user])));
      }
    }
  }

  private void tickOff(PartyId from) {
    int sender = terms.roles.rank(from);
    if (!awaited.get(sender)) {
      throw new IllegalArgumentException("an unexpected contribution");
    }
    awaited.clear(sender);
  }
}
