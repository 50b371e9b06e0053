package dev.antiphon.protocol.round;

import dev.antiphon.protocol.round.internal.store.MemoryServerStore;
import java.util.List;
import java.util.Optional;

/**
 * The server's durable state. A write must survive a crash once it has returned, and any failure is
 * a {@link StorageException}.
 */
public interface ServerStore {
  /** Returns a store that lasts as long as the object. */
  static ServerStore inMemory() {
    return new MemoryServerStore();
  }

  /**
   * Charges the request's analyst, or returns why the round may not start. It is called before each
   * attempt that can cost the users anything, so it must charge for an id and a fingerprint no more
   * often than {@link Request#maxCharges}.
   */
  default Optional<String> chargeAnalyst(Request request, String fingerprint) {
    return Optional.empty();
  }

  /** Keeps a round's committed attempt, an opaque record with its own format version. */
  void commit(String round, byte[] record);

  /** Returns the records of the rounds that are committed and not yet published. */
  List<byte[]> commits();

  /** Keeps a release and removes its round's commit, both or neither. */
  void publish(Release release);

  /** Returns a round's release. */
  Optional<Release> release(String round);
}
