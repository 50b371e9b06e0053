package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.NoiseSink;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.PolicySummary;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.internal.noise.NoiseContext;
import dev.antiphon.protocol.round.internal.wire.LogText;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What all of a user's sessions share. */
public record UserContext(
    Endpoint endpoint,
    Timing timing,
    Policy policy,
    RoundTotals totals,
    LedgerRules ledger,
    DataOwner owner,
    Supplier<PolicySummary> summary,
    NoiseContext noiseContext,
    @Nullable NoiseSink sink,
    Consumer<String> lines) {
  void log(String round, String event) {
    lines.accept(LogText.event(round, event));
  }
}
