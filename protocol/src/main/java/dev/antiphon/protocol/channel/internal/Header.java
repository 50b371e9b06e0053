package dev.antiphon.protocol.channel.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The clear start of every packet. On a link, the tag covers all of it. In a handshake the
 * signature covers the sender and the conversation, and the link's keys cover the receiver.
 *
 * @param conversation the attempt's id, or that of a later call to its holders
 */
public record Header(Kind kind, PartyId from, PartyId to, UUID conversation) {
  static final int BYTES = 26;

  /** The version of the packets' layout. Every later one keeps the first ten bytes as they are. */
  static final byte VERSION = 1;

  private static final List<Kind> KINDS = List.of(Kind.values());

  /** What follows the header. */
  public enum Kind {
    INVITATION,
    HELLO,
    DATA,
    ACK
  }

  static @Nullable Header read(byte[] packet) {
    if (packet.length < BYTES || packet.length > Packet.MAX_BYTES || packet[0] != VERSION) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(packet, 1, BYTES - 1);
    int kind = in.get();
    int from = in.getInt();
    int to = in.getInt();
    if (kind < 0 || kind >= KINDS.size() || from < 0 || to < 0) {
      return null;
    }
    return new Header(
        KINDS.get(kind), new PartyId(from), new PartyId(to), new UUID(in.getLong(), in.getLong()));
  }

  /** Returns whom a packet of another version claims to come from, or -1 for any other packet. */
  static int foreignSender(byte[] packet) {
    return packet.length < BYTES || packet[0] == VERSION ? -1 : ByteBuffer.wrap(packet).getInt(2);
  }

  /** Writes the start of a packet, and returns the place for its body. */
  ByteBuffer write(byte[] packet) {
    return ByteBuffer.wrap(packet)
        .put(VERSION)
        .put((byte) KINDS.indexOf(kind))
        .putInt(from.number())
        .putInt(to.number())
        .putLong(conversation.getMostSignificantBits())
        .putLong(conversation.getLeastSignificantBits());
  }
}
