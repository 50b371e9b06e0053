package dev.antiphon.protocol.round;

import java.util.List;

/** The server did not take a request. A round that already has the same id is not affected. */
public final class RequestRefusedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String id;
  private final Outcome.Reason reason;

  /** Refuses the request of an id. */
  public RequestRefusedException(String id, Outcome.Reason reason, String message) {
    super(message);
    this.id = id;
    this.reason = reason;
  }

  /** Returns the refusal as an outcome. */
  public Outcome.Failed outcome() {
    return new Outcome.Failed(id, reason, String.valueOf(getMessage()), List.of(), List.of());
  }
}
