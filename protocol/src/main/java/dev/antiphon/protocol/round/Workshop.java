package dev.antiphon.protocol.round;

import dev.antiphon.protocol.mpc.Pairings;
import dev.antiphon.protocol.party.PartyId;
import java.security.SecureRandom;
import java.util.function.DoubleConsumer;

/** What a user keeps from attempt to attempt to make noise, all of it in memory. */
record Workshop(
    PartyId self,
    SecureRandom random,
    Pairings pairings,
    Stockroom stock,
    DoubleConsumer progress) {
  Workshop(PartyId self, SecureRandom random, DoubleConsumer progress) {
    this(self, random, new Pairings(), new Stockroom(), progress);
  }
}
