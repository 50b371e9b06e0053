package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.util.Map;
import java.util.Set;

/** A party's end of the relay, by which the server carries packets for users who dial it. */
interface Relay {
  /** Returns false if there is no connection for the packet. A full queue drops it. */
  boolean send(Packet packet);

  /** Sends the heartbeats, on the socket thread. */
  void beat(Set<PartyId> failingLinks);

  /** Returns the other parties that are alive, as far as the server knows. */
  Set<PartyId> alive();

  /** Returns whether this end takes a party to be connected to the relay. */
  boolean reaches(PartyId party);

  /** Returns the direct links that other parties have reported as failing. */
  Map<PartyId, Set<PartyId>> complaints();
}
