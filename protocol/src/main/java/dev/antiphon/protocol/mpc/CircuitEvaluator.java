package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.party.PartyId;

/** The protocol behind an {@link Evaluation}. It sends its first messages when it is made. */
interface CircuitEvaluator {
  /** Takes the next message of a party that is known to be a peer. */
  void receive(PartyId from, byte[] message);
}
