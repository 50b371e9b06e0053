package dev.antiphon.node.actor;

import dev.antiphon.protocol.party.Packet;

/** Carries packets to the other parties' actors. It may drop them, and must not block. */
@FunctionalInterface
public interface Router {
  /** Sends a {@link Delivery} of the packet's bytes to its receiver, if that is possible now. */
  void send(Packet packet);
}
