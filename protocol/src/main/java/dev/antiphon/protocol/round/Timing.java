package dev.antiphon.protocol.round;

import java.time.Duration;

/**
 * How long the parties wait. All parties of a federation should use the same values.
 *
 * @param resend how long a packet waits for its acknowledgement before it is first sent again
 * @param answer how long the server waits for invited users before it goes on without them
 * @param silence how long a party may be silent in an attempt before it counts as gone
 * @param attempt the longest that one attempt may take
 */
public record Timing(Duration resend, Duration answer, Duration silence, Duration attempt) {
  /** Refuses times that leave no room for a resend. */
  public Timing {
    if (resend.toMillis() < 4) {
      throw new IllegalArgumentException("the resend time must be at least 4 ms");
    }
    if (answer.compareTo(resend) < 0) {
      throw new IllegalArgumentException("the answer time must be at least the resend time");
    }
    if (silence.compareTo(resend.multipliedBy(4)) < 0) {
      throw new IllegalArgumentException("the silence time must be at least 4 resend times");
    }
    if (attempt.compareTo(silence) < 0 || attempt.compareTo(Duration.ofDays(365)) > 0) {
      throw new IllegalArgumentException(
          "the attempt time must lie between the silence time and a year");
    }
  }

  /** Returns times for a real network: 0.5 s, 8 s, 10 s and 1 hour. */
  public static Timing standard() {
    return new Timing(
        Duration.ofMillis(500), Duration.ofSeconds(8), Duration.ofSeconds(10), Duration.ofHours(1));
  }

  long tickMillis() {
    return resend.toMillis() / 4;
  }
}
