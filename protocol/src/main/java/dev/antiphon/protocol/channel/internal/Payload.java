package dev.antiphon.protocol.channel.internal;

/**
 * A whole message on a link.
 *
 * @param raw whether it is an MPC message, which skips the CBOR encoding
 */
public record Payload(boolean raw, byte[] bytes) {
  /** The size of the largest message. */
  public static final int MAX_BYTES = 48 << 20;
}
