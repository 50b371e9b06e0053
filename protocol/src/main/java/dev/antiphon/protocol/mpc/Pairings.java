package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.mpc.internal.OtPair;
import dev.antiphon.protocol.party.PartyId;
import java.util.HashMap;
import java.util.Map;

/**
 * The OT set-ups that one party has with its peers. Passing the same object to each {@link
 * Evaluation} saves the base OTs, which dominate a small one. It is secret and lives in memory.
 */
public final class Pairings {
  final Map<PartyId, OtPair> pairs = new HashMap<>();

  /** Starts with no set-up. */
  public Pairings() {}
}
