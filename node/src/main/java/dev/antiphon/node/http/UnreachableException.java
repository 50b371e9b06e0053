package dev.antiphon.node.http;

import org.jspecify.annotations.Nullable;

/** A party's HTTP API did not answer. A query that was under way may still have been released. */
public final class UnreachableException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  UnreachableException(String message, @Nullable Exception cause) {
    super(message, cause);
  }
}
