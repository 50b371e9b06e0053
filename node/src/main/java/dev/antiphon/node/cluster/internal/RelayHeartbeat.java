package dev.antiphon.node.cluster.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.antiphon.protocol.party.PartyId;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What each end of a relay connection says first, and then at intervals.
 *
 * @param roster the fingerprint of the sender's roster
 * @param parties from the server, the users who are present; from a user, the parties to which its
 *     direct links fail
 */
record RelayHeartbeat(String roster, Set<PartyId> parties) {
  /** Reads a heartbeat, and leaves out any party beyond the roster's. */
  static RelayHeartbeat read(byte[] bytes, int partyCount) {
    int length = bytes[0];
    BitSet bits = BitSet.valueOf(ByteBuffer.wrap(bytes).position(1 + length)).get(0, partyCount);
    return new RelayHeartbeat(
        new String(bytes, 1, length, US_ASCII),
        bits.stream().mapToObj(PartyId::new).collect(Collectors.toUnmodifiableSet()));
  }

  byte[] bytes() {
    BitSet bits = new BitSet();
    parties.forEach(party -> bits.set(party.number()));
    byte[] packed = bits.toByteArray();
    return ByteBuffer.allocate(1 + roster.length() + packed.length)
        .put((byte) roster.length())
        .put(roster.getBytes(US_ASCII))
        .put(packed)
        .array();
  }
}
