package dev.antiphon.protocol.crypto.internal;

/**
 * Another party sent what the protocol does not allow. Only this blames the sender: any other
 * exception is a party's own bad input, or a bug.
 */
public final class PeerFaultException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public PeerFaultException(String message) {
    super(message);
  }

  public PeerFaultException(String message, Throwable cause) {
    super(message, cause);
  }
}
