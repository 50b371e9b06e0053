package dev.antiphon.protocol.channel.internal;

import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import java.util.Arrays;
import java.util.UUID;

/** A party's X25519 key for one conversation, signed with its identity. */
public record SignedKey(int party, byte[] key, byte[] signature) {
  static final int KEY_BYTES = 32;
  static final int BYTES = KEY_BYTES + 64;

  static SignedKey sign(Endpoint endpoint, String round, UUID conversation, byte[] key) {
    int party = endpoint.self().number();
    byte[] statement = statement(endpoint.roster(), round, conversation, party, key);
    return new SignedKey(party, key, endpoint.identity.sign(statement));
  }

  /** Reads the key that follows the header of a packet of sufficient length. */
  static SignedKey read(Header header, byte[] packet) {
    return new SignedKey(
        header.from().number(),
        Arrays.copyOfRange(packet, Header.BYTES, Header.BYTES + KEY_BYTES),
        Arrays.copyOfRange(packet, Header.BYTES + KEY_BYTES, Header.BYTES + BYTES));
  }

  boolean verifies(Roster roster, String round, UUID conversation) {
    return key.length == KEY_BYTES
        && roster
            .member(new PartyId(party))
            .verifies(statement(roster, round, conversation, party, key), signature);
  }

  private static byte[] statement(
      Roster roster, String round, UUID conversation, int party, byte[] key) {
    return new Transcript("conversation key")
        .add(roster.fingerprint())
        .add(round)
        .add(conversation)
        .add(party)
        .add(key)
        .digest();
  }
}
