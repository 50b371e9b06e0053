package dev.antiphon.node.store.internal;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Times as they are stored. */
final class Timestamps {
  private Timestamps() {}

  static String now() {
    return Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
  }
}
