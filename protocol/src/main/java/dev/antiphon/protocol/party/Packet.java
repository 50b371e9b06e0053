package dev.antiphon.protocol.party;

/**
 * Bytes for another party. They carry their own authentication, so the transport needs no trust,
 * and may drop, repeat or reorder them. Nobody may change the array.
 *
 * @param to the receiver
 * @param bytes at most {@link #MAX_BYTES} bytes
 */
public record Packet(PartyId to, byte[] bytes) {
  /** The size of the largest packet. */
  public static final int MAX_BYTES = 128 * 1024 + 64;
}
