package dev.antiphon.protocol.round.internal.terms;

import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.Timing;
import java.security.SecureRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The settings that the builders of a user and of the server share. */
public final class PartySettings {
  public Timing timing = Timing.standard();
  public Consumer<String> log = line -> {};
  public @Nullable SecureRandom random;

  private final Roster roster;
  private final Identity identity;

  public PartySettings(Roster roster, Identity identity) {
    this.roster = roster;
    this.identity = identity;
  }

  /** Returns the party's edge of the network, and refuses a key of the other role. */
  public Endpoint endpoint(boolean server) {
    SecureRandom source = random == null ? new SecureRandom() : random;
    Endpoint endpoint = new Endpoint(roster, identity, source, timing.resend().toMillis(), log);
    if (endpoint.self().isServer() != server) {
      throw new IllegalArgumentException(
          server
              ? "this key is a user's, not the server's"
              : "this key is the server's, not a user's");
    }
    return endpoint;
  }
}
