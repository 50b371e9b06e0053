package dev.antiphon.protocol.party;

import java.util.List;

/**
 * A state machine that does no I/O: hand it an event, and send the packets that it returns. Times
 * are milliseconds on any clock that never goes back. It is not thread-safe.
 */
public interface Party {
  /** What {@link #nextTick} returns when nothing is waiting. */
  long NEVER = Long.MAX_VALUE;

  /** Returns this party's place in the roster. */
  PartyId id();

  /** Takes bytes from the network. Whatever is not authentic and fresh is dropped and counted. */
  List<Packet> receive(byte[] packet, long now);

  /** Resends and checks deadlines. Calling it early does no harm. */
  List<Packet> tick(long now);

  /** Returns when {@link #tick} is next due; any event may change it. */
  long nextTick();

  /** Returns the counts so far. */
  Traffic traffic();
}
