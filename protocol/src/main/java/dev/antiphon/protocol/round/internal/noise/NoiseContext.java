package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.mpc.Pairings;
import dev.antiphon.protocol.party.PartyId;
import java.security.SecureRandom;
import java.util.function.DoubleConsumer;

/** What a user keeps from attempt to attempt to make noise, all of it in memory. */
public record NoiseContext(
    PartyId self,
    SecureRandom random,
    Pairings pairings,
    NoiseStock stock,
    DoubleConsumer progress) {
  public NoiseContext(PartyId self, SecureRandom random, DoubleConsumer progress) {
    this(self, random, new Pairings(), new NoiseStock(), progress);
  }
}
