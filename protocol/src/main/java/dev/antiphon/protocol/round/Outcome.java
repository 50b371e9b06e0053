package dev.antiphon.protocol.round;

import java.util.List;

/** What the server says of a round. Only {@link Waiting} is followed by another outcome. */
public sealed interface Outcome {
  /** Returns the round's id. */
  String id();

  /** Why a round failed. */
  enum Reason {
    /** The query cannot be run with these users, whatever they hold. */
    INVALID,
    /** The id belongs to another query, or to a round that the users have already opened. */
    CONFLICT,
    /** The queue is full. */
    BUSY,
    /**
     * Too few users were left after some refused, the analyst may not spend that much, a check
     * against cheating failed, or the round needs a charge that was not asked for.
     */
    REFUSED,
    /** Too few users answered or survived. */
    TOO_FEW_USERS,
    /** An attempt outlasted its deadline, or too many attempts failed. */
    TIMED_OUT,
    /** The server's store failed. */
    STORAGE
  }

  /**
   * The round is published.
   *
   * @param release the release
   * @param repeated whether it comes from the store, for a request that was sent again
   */
  record Released(Release release, boolean repeated) implements Outcome {
    @Override
    public String id() {
      return release.id();
    }
  }

  /**
   * The round ended with nothing released. The same request may be sent again, and users who were
   * charged for it are not charged twice, unless it {@link Request#withMaxCharges allows} that.
   *
   * @param id the round's id
   * @param reason the kind of failure
   * @param message one sentence that names the cause and who was missing
   * @param absent the names of the users who did not answer or dropped out
   * @param refusals the users who refused
   */
  record Failed(
      String id, Reason reason, String message, List<String> absent, List<Refusal> refusals)
      implements Outcome {}

  /**
   * The round waits for people. Either it is committed, so it is never run again, and will be
   * released when holders are back; or it has not run, and awaits the approval of users' owners.
   *
   * @param id the round's id
   * @param message one sentence that names the cause and who is missing
   * @param holders the names of the holders who have not handed over their shares
   * @param approvers the names of the users whose owners have yet to answer
   */
  record Waiting(String id, String message, List<String> holders, List<String> approvers)
      implements Outcome {
    /** A committed round. */
    public Waiting(String id, String message, List<String> holders) {
      this(id, message, holders, List.of());
    }
  }

  /**
   * A round of noise samples is over: each participant's {@link NoiseSink} has its own noise.
   *
   * @param id the round's id
   * @param participants the names of the users who took part
   * @param rounds the sequential message rounds that one batch took, after the set-up
   * @param attempts how many attempts the round took
   * @param bytes all parties' traffic, as they reported it
   */
  record NoiseMade(String id, List<String> participants, int rounds, int attempts, long bytes)
      implements Outcome {}
}
