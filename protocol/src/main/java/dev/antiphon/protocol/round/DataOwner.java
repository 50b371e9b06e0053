package dev.antiphon.protocol.round;

import java.util.List;

/**
 * The say that a user's owner has, beyond the {@link Policy}. The machine calls it during an event,
 * so no method may wait for a person. Any failure is a {@link StorageException}. The defaults agree
 * to everything.
 */
public interface DataOwner {
  /** The owner's answer to one charge. */
  enum Consent {
    /** It may be made. */
    GIVEN,
    /** The owner has yet to answer. The server sets the round aside, and goes on with others. */
    AWAITED,
    /** The owner said no. */
    DENIED,
    /** The owner was asked about another query, or another analyst, under this id. */
    ASKED_OTHERWISE,
    /** Too many queries await the owner already. */
    TOO_MANY
  }

  /** Returns whether the user refuses every query. It still opens the rounds that are committed. */
  default boolean isPaused() {
    return false;
  }

  /** Returns whether each charge waits for the owner, which any analyst may learn. */
  default boolean approvesEach() {
    return false;
  }

  /** Answers a proposal that the policy allows, and that would cost a charge. */
  default Consent consent(Inquiry inquiry) {
    return Consent.GIVEN;
  }

  /**
   * Uses up the consent to exactly this inquiry, just before the charge, or returns false if there
   * is none. A further charge needs a further consent.
   */
  default boolean useConsent(Inquiry inquiry) {
    return true;
  }

  /** Returns the ids of the rounds whose consent is still awaited. */
  default List<String> undecided() {
    return List.of();
  }

  /** Hears that the user refused. A server can cause any number of these calls. */
  default void onRefused(Inquiry inquiry, String reason) {}

  /** Hears that an attempt which the user accepted has ended with no charge; likewise unbounded. */
  default void onUnused(Inquiry inquiry) {}
}
