package dev.antiphon.protocol.round.internal.terms;

import dev.antiphon.protocol.crypto.internal.Gcm;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.util.Optional;

/** Seals a report under a key that is used once, so that it is unreadable until the commit. */
public final class Seals {
  private final Gcm gcm = new Gcm();
  private final String round;
  private final String attempt;

  public Seals(String round, String attempt) {
    this.round = round;
    this.attempt = attempt;
  }

  public static int sealedBytes(int dimension) {
    return dimension * Long.BYTES + Gcm.TAG_BYTES;
  }

  public byte[] seal(int rank, byte[] secret, long[] report) {
    byte[] plain = Words.toBytes(report);
    byte[] sealed = new byte[sealedBytes(report.length)];
    gcm.seal(key(rank, secret), 0, plain, 0, plain.length, sealed, 0);
    return sealed;
  }

  public Optional<long[]> open(int rank, byte[] secret, byte[] sealed) {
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
