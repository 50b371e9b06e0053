package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.NoiseSink;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.PolicySummary;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.internal.clock.Pace;
import dev.antiphon.protocol.round.internal.noise.NoiseContext;
import dev.antiphon.protocol.round.internal.terms.UserQuery;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a user's sessions share. Each keeps the one that it began with, and so one set of rows.
 *
 * @param compiler reads a proposal's query, and need not be trusted
 */
public record UserContext(
    Endpoint endpoint,
    Timing timing,
    Policy policy,
    RoundTotals totals,
    LedgerRules ledger,
    DataOwner owner,
    Function<Policy, PolicySummary> summary,
    Function<Message.Proposal, UserQuery> compiler,
    NoiseContext noiseContext,
    Pace pace,
    UncheckedAttempts unchecked,
    @Nullable NoiseSink sink,
    Runnable onFailedCheck,
    Consumer<String> lines) {

  /** Returns the context of the sessions that begin after new data or a new policy. */
  public UserContext with(UserData data, Policy next) {
    return new UserContext(
        endpoint,
        timing,
        next,
        totals.over(data),
        ledger,
        owner,
        summary,
        compiler,
        noiseContext,
        pace,
        unchecked,
        sink,
        onFailedCheck,
        lines);
  }

  void log(String round, String event) {
    lines.accept(LogText.event(round, event));
  }
}
