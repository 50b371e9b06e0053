package dev.antiphon.protocol.crypto.internal;

/** The one check that a message of fixed shape needs. */
public final class Sizes {
  private Sizes() {}

  public static void require(byte[] message, int length) {
    if (message.length != length) {
      throw new PeerFaultException(
          "expected a message of " + length + " bytes, not " + message.length);
    }
  }
}
