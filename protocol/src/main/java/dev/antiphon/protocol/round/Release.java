package dev.antiphon.protocol.round;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.List;

/**
 * The published end of a round.
 *
 * @param id the round's id
 * @param fingerprint the digest of the query
 * @param result the estimates, with their accuracy and guarantee
 * @param participants the names of the users whose rows are in the result
 * @param absent the names of the users who did not answer or dropped out
 * @param refusals the users who refused
 * @param attempts how many attempts the round took; only the last was opened
 * @param bytes all parties' traffic up to the release, as they reported it
 */
public record Release(
    String id,
    String fingerprint,
    Result result,
    List<String> participants,
    List<String> absent,
    List<Refusal> refusals,
    int attempts,
    long bytes) {
  private static final int FORMAT = 1;

  /** Copies the lists. */
  public Release {
    participants = List.copyOf(participants);
    absent = List.copyOf(absent);
    refusals = List.copyOf(refusals);
  }

  /**
   * Returns the id of the query that a round is of. That is its own, but for the rounds of a fit,
   * which add a tilde and their number.
   */
  public static String queryOf(String round) {
    return RoundIds.queryOf(round);
  }

  /** Reads what {@link #toJson} wrote, and refuses damage or a newer format. */
  public static Release fromJson(String json) {
    return VersionedJson.fromJson(json, FORMAT, Release.class, "release");
  }

  /** Returns the release as one JSON object, with a {@code format} version. */
  public String toJson() {
    return VersionedJson.toJson(this, FORMAT);
  }
}
