package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Prg;

/** Lets many test runs start from one set of base OTs. The product never copies a key. */
public final class KeyCopies {
  private KeyCopies() {}

  public static LastingKey of(LastingKey key) {
    LastingKey copy = new LastingKey(new Prg(new byte[Prg.SEED_BYTES]));
    System.arraycopy(key.delta, 0, copy.delta, 0, key.delta.length);
    copy.pairings.putAll(key.pairings);
    return copy;
  }
}
