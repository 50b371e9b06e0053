package dev.antiphon.node.store.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Mu;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One line of the owner's log. What is not known, or does not apply, is null.
 *
 * @param number counts up from 1, with gaps
 * @param time an ISO instant
 * @param decision one of {@link OwnerLog.Decision}, in lower case
 * @param reason why a query was not answered, or the subject of a change
 * @param id the round's id
 * @param epsilon what the query costs
 * @param delta for Gaussian noise, the user's own delta, at which its mu comes to that epsilon
 * @param mu what such a query costs its account
 * @param charge what this entry added to the total. The first Gaussian charge adds its account's
 *     whole part, and later ones nothing
 * @param spent the ledger's total after it
 * @param released whether the user has heard of a release
 * @param release that release as JSON, which is stored apart
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record LogEntry(
    long number,
    @Nullable String time,
    String decision,
    @Nullable String reason,
    @Nullable String id,
    @Nullable String analyst,
    @Nullable String purpose,
    @Nullable String query,
    @Nullable List<String> details,
    @Nullable BigDecimal epsilon,
    @Nullable Delta delta,
    @Nullable Mu mu,
    BigDecimal charge,
    BigDecimal spent,
    @Nullable Boolean released,
    @JsonRawValue @Nullable String release) {

  LogEntry withRelease(boolean heard, @Nullable String json) {
    return new LogEntry(
        number, time, decision, reason, id, analyst, purpose, query, details, epsilon, delta, mu,
        charge, spent, heard, json);
  }
}
