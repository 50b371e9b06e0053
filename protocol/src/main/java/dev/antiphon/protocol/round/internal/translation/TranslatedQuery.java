package dev.antiphon.protocol.round.internal.translation;

import dev.antiphon.protocol.compile.internal.CompiledStatistic;
import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.compile.internal.ModelCompiler;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.plan.internal.ShapedQuery;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.terms.UserQuery;
import dev.antiphon.protocol.round.internal.wire.Cbor;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.math.BigDecimal;

/** A query as the users get it, with what it compiles to. */
public record TranslatedQuery(ShapedQuery shaped, CompiledStatistic compiled, BigDecimal share) {
  public TranslatedQuery(ShapedQuery shaped, CompiledStatistic compiled) {
    this(shaped, compiled, BigDecimal.ONE);
  }

  /**
   * Compiles a proposal's query, and refuses one that cannot be with an IllegalArgumentException.
   */
  public static TranslatedQuery of(Message.Proposal proposal) {
    ShapedQuery shaped = Cbor.read(proposal.query(), ShapedQuery.class);
    byte[] chosen = proposal.fitRound();
    return chosen == null
        ? new TranslatedQuery(shaped, StatisticCompiler.compile(shaped.statistic()))
        : of(shaped, Cbor.read(chosen, FitRound.class));
  }

  /** Compiles one round of a fit. */
  public static TranslatedQuery of(ShapedQuery shaped, FitRound round) {
    if (!(shaped.statistic() instanceof Model model)) {
      throw new IllegalArgumentException("only a model is fitted in rounds");
    }
    return new TranslatedQuery(shaped, new ModelCompiler(model).compile(round), round.fraction());
  }

  public UserQuery forUser() {
    return new UserQuery(
        shaped.statistic(),
        compiled.program(),
        new Price(shaped.epsilon(), shaped.delta(), shaped.mu(), share),
        shaped.mechanism(),
        shaped.narrowSteps(),
        compiled.readout().title(),
        Particulars.of(shaped.statistic()));
  }

  /** Returns the server's side of terms that were made for this query. */
  public PlannedQuery planned(Terms terms) {
    return new PlannedQuery(shaped.statistic(), terms.plan, compiled.readout());
  }
}
