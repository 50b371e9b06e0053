package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.mpc.Evaluation;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A contributor's additive shares of the aggregate noise N: from stock if every contributor named
 * the same stock, and otherwise from evaluating the plan's circuit on inputs that nobody knows.
 */
final class JointNoise {
  private final NoiseContext context;
  private final Terms terms;
  private final String attempt;
  private final @Nullable Evaluation evaluation;
  private long @Nullable [] shares;

  JointNoise(
      NoiseContext context,
      Terms terms,
      String attempt,
      boolean fromStock,
      BiConsumer<PartyId, Message> mail) {
    this.context = context;
    this.terms = terms;
    this.attempt = attempt;
    if (fromStock) {
      shares = context.stock().take(terms);
      evaluation = null;
    } else {
      evaluation =
          Evaluation.builder(terms.circuit(), context.self(), terms.contributors())
              .lanes(terms.recipe.dimension() + terms.proposal.ahead())
              .integerShares()
              .pairings(context.pairings())
              .random(context.random())
              .start((to, bytes) -> mail.accept(to, new Message.Mpc(bytes)));
    }
  }

  void receive(PartyId from, byte[] message) {
    if (evaluation == null || shares != null) {
      throw new IllegalArgumentException("an unexpected MPC message");
    }
    double before = evaluation.progress();
    evaluation.receive(from, message);
    if (evaluation.progress() > before) {
      context.progress().accept(evaluation.progress());
    }
    if (evaluation.isDone()) {
      long[] all = evaluation.integerShares();
      int dimension = terms.recipe.dimension();
      shares = Arrays.copyOf(all, dimension);
      context.stock().put(terms, attempt, Arrays.copyOfRange(all, dimension, all.length));
    }
  }

  /** Returns a share for each coordinate, once they are there. */
  long @Nullable [] shares() {
    return shares;
  }

  int rounds() {
    return evaluation == null ? 0 : evaluation.rounds();
  }
}
