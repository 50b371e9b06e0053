package dev.antiphon.node;

/** A round ended with no release. The message names the cause and who was missing. */
public final class RoundFailedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Takes one plain sentence. */
  public RoundFailedException(String message) {
    super(message);
  }

  /** Takes one plain sentence, and what led to it. */
  public RoundFailedException(String message, Throwable cause) {
    super(message, cause);
  }
}
