package dev.antiphon.protocol.round.internal.user;

import java.util.Optional;

/**
 * Counts the active attempts that end before their checks are through, and slows them down. Each
 * gives a cheater a try at the chance of 2^-40, for no charge. Dropouts cause some too, so the
 * first are free; after those the user stays out of active attempts for a time that doubles.
 */
public final class UncheckedAttempts {
  static final int FREE = 32;

  /**
   * One is forgiven in this time, which is also the longest wait. An attempt that passes forgives
   * none.
   */
  static final long FORGIVING_MILLIS = 600_000;

  private static final long FIRST_WAIT_MILLIS = 1000;
  private static final int MOST_DOUBLINGS = 10;

  private final Runnable listener;
  private long recent;
  private long forgivenAt;
  private long waitUntil = Long.MIN_VALUE;

  public UncheckedAttempts(Runnable listener) {
    this.listener = listener;
  }

  void count(long now) {
    long forgiven = recent == 0 ? 0 : Math.min(recent, (now - forgivenAt) / FORGIVING_MILLIS);
    forgivenAt = forgiven == recent ? now : forgivenAt + forgiven * FORGIVING_MILLIS;
    recent += 1 - forgiven;
    if (recent > FREE) {
      long doublings = Math.min(recent - FREE - 1, MOST_DOUBLINGS);
      waitUntil = now + Math.min(FIRST_WAIT_MILLIS << doublings, FORGIVING_MILLIS);
    }
    listener.run();
  }

  /** Returns why the user stays out of an active attempt for now. */
  Optional<String> objection(long now) {
    return now >= waitUntil
        ? Optional.empty()
        : Optional.of(
            "many active attempts have ended before their checks, so it waits "
                + (waitUntil - now + 999) / 1000
                + " s before the next");
  }
}
