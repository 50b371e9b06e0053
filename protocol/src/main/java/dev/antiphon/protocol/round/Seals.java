package dev.antiphon.protocol.round;

import dev.antiphon.protocol.internal.crypto.Gcm;
import dev.antiphon.protocol.internal.crypto.Transcript;
import dev.antiphon.protocol.internal.crypto.Words;
import java.util.Optional;

/** Seals a report under a key that is used once, so that it is unreadable until the commit. */
final class Seals {
  private final Gcm gcm = new Gcm();
  private final String round;
  private final String attempt;

  Seals(String round, String attempt) {
    this.round = round;
    this.attempt = attempt;
  }

  static int sealedBytes(int dimension) {
    return dimension * Long.BYTES + Gcm.TAG_BYTES;
  }

  byte[] seal(int rank, byte[] secret, long[] report) {
    byte[] plain = Words.toBytes(report);
    byte[] sealed = new byte[sealedBytes(report.length)];
    gcm.seal(key(rank, secret), 0, plain, 0, plain.length, sealed, 0);
    return sealed;
  }

  Optional<long[]> open(int rank, byte[] secret, byte[] sealed) {
    return Optional.ofNullable(gcm.open(key(rank, secret), 0, sealed, 0)).map(Words::fromBytes);
  }

  private byte[] key(int rank, byte[] secret) {
    return new Transcript("report key")
        .add(round)
        .add(attempt)
        .add(rank)
        .deriveKey(secret, Gcm.KEY_BYTES);
  }
}
