package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.channel.internal.Header;
import java.util.ArrayList;
import java.util.List;

/** Keeps the packets of peers that start first, until the server's start arrives here too. */
final class EarlyPackets {
  private static final int MAX_BYTES = 16 << 20;

  /**
   * And this much for each user: a holder's start is long, and everyone's share may overtake it.
   */
  private static final long BYTES_OF_A_USER = 1024;

  private static final int OVERHEAD_BYTES = 256;

  record Early(Header header, byte[] packet) {}

  private final List<Early> packets = new ArrayList<>();
  private long bytes;

  /** Returns whether it has kept the packet. */
  boolean keep(Header header, byte[] packet, int users) {
    int cost = packet.length + OVERHEAD_BYTES;
    if (header.kind() != Header.Kind.DATA || bytes + cost > MAX_BYTES + BYTES_OF_A_USER * users) {
      return false;
    }
    bytes += cost;
    packets.add(new Early(header, packet));
    return true;
  }

  List<Early> takeAll() {
    List<Early> all = List.copyOf(packets);
    packets.clear();
    return all;
  }
}
