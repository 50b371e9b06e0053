package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.internal.OtPair;
import dev.antiphon.protocol.mpc.internal.active.LastingKey;
import dev.antiphon.protocol.party.PartyId;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The OT set-ups that one party has with its peers. Passing the same object to each {@link
 * Evaluation} saves the base OTs, which dominate a small one. It is secret and lives in memory.
 *
 * <p>The two modes of {@link Security} share nothing in it. An active evaluation takes its set-ups
 * out when it starts, and puts them back only if it finishes, since a cheater may have tested a
 * guess at them.
 */
public final class Pairings {
  final Map<PartyId, OtPair> pairs = new HashMap<>();

  private @Nullable LastingKey lasting;

  /** Starts with no set-up. */
  public Pairings() {}

  /** Removes the active mode's key, or makes one. */
  LastingKey takeLastingKey(Prg prg) {
    LastingKey taken = lasting;
    lasting = null;
    return taken == null ? new LastingKey(prg) : taken;
  }

  void keep(LastingKey key) {
    lasting = key;
  }
}
