package dev.antiphon.protocol.round.internal.translation;

import dev.antiphon.protocol.compile.internal.CompiledStatistic;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.plan.internal.ShapedQuery;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.terms.UserQuery;
import dev.antiphon.protocol.round.internal.wire.Cbor;

/** A query as the users get it, with what it compiles to. */
public record TranslatedQuery(ShapedQuery shaped, CompiledStatistic compiled) {
  /**
   * Compiles a proposal's query, and refuses one that cannot be with an IllegalArgumentException.
   */
  public static TranslatedQuery of(byte[] encoded) {
    ShapedQuery shaped = Cbor.read(encoded, ShapedQuery.class);
    return new TranslatedQuery(shaped, StatisticCompiler.compile(shaped.statistic()));
  }

  public UserQuery forUser() {
    return new UserQuery(
        shaped.statistic(),
        compiled.program(),
        shaped.price(),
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
