package dev.antiphon.protocol.round;

import dev.antiphon.protocol.internal.wire.Message;
import dev.antiphon.protocol.mpc.Evaluation;
import dev.antiphon.protocol.party.PartyId;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A contributor's additive shares of the aggregate noise N: from stock if every contributor names
 * the same stock, and otherwise from evaluating the plan's circuit on inputs that nobody knows.
 */
final class JointNoise {
  private final Workshop workshop;
  private final Terms terms;

  private final String attempt;
  private final BiConsumer<PartyId, Message> mail;
  private final Stockroom.Shelf shelf;
  private final Set<PartyId> unheard;
  private final Stockroom.@Nullable Lot taken;
  private @Nullable Evaluation evaluation;
  private long @Nullable [] shares;
  private int rounds;

  JointNoise(Workshop workshop, Terms terms, String attempt, BiConsumer<PartyId, Message> mail) {
    this.workshop = workshop;
    this.terms = terms;
    this.attempt = attempt;
    this.mail = mail;

    List<PartyId> contributors = terms.roles.first(terms.recipe.contributors());
    shelf = new Stockroom.Shelf(terms.recipe.joint().orElseThrow().circuit(), contributors);
    unheard = new TreeSet<>(contributors);
    unheard.remove(workshop.self());
    taken = workshop.stock().take(shelf, terms.recipe.dimension()).orElse(null);
    Message offer = new Message.Stock(taken == null ? "" : taken.name());
    unheard.forEach(peer -> mail.accept(peer, offer));
    if (taken == null) {
      evaluate();
    }
  }

  void onStock(PartyId from, String name) {
    if (!unheard.remove(from)) {
      throw new IllegalArgumentException("an unexpected stock message");
    }
    if (evaluation == null && taken != null) {
      if (!taken.name().equals(name)) {
        evaluate();
      } else if (unheard.isEmpty()) {
        shares = taken.shares();
      }
    }
  }

  void onMpc(PartyId from, byte[] message) {
    if (shares != null) {
      throw new IllegalArgumentException("an unexpected MPC message");
    }
    // A peer that evaluates has seen stocks differ, which this party is about to see too.
    Evaluation running = evaluation == null ? evaluate() : evaluation;
    double before = running.progress();
    running.receive(from, message);
    if (running.progress() > before) {
      workshop.progress().accept(running.progress());
    }
    if (running.isDone()) {
      long[] all = running.integerShares();
      int dimension = terms.recipe.dimension();
      shares = Arrays.copyOf(all, dimension);
      workshop
          .stock()
          .put(shelf, new Stockroom.Lot(attempt, Arrays.copyOfRange(all, dimension, all.length)));
      rounds = running.rounds();
    }
  }

  /** Returns a share for each coordinate, once they are there. */
  long @Nullable [] shares() {
    return shares;
  }

  int rounds() {
    return rounds;
  }

  private Evaluation evaluate() {
    evaluation =
        Evaluation.builder(shelf.circuit(), workshop.self(), shelf.contributors())
            .lanes(terms.recipe.dimension() + terms.proposal.ahead())
            .integerShares()
            .pairings(workshop.pairings())
            .random(workshop.random())
            .start((to, bytes) -> mail.accept(to, new Message.Mpc(bytes)));
    return evaluation;
  }
}
