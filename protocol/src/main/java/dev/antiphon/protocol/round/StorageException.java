package dev.antiphon.protocol.round;

import org.jspecify.annotations.Nullable;

/** A store could not read or write. A party never goes on as if it had. */
public final class StorageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The message reaches this party's own log only, and must hold no secret. */
  public StorageException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
