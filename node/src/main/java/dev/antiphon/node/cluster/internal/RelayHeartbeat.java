package dev.antiphon.node.cluster.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.antiphon.protocol.party.PartyId;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What each end of a relay connection says first, and then at intervals.
 *
 * @param roster the fingerprint of the sender's roster
 * @param parties from the server, the users who are present; from a user, the parties to which its
 *     direct links fail
 * @param version from a user, its release, or empty. It follows the last party's bit, where a
 *     release before 0.3.0 neither writes nor reads
 */
record RelayHeartbeat(String roster, Set<PartyId> parties, String version) {
  /** A version is another party's text, and ends up on the operator's terminal. */
  private static final Pattern VERSION = Pattern.compile("[0-9A-Za-z.+-]{1,32}");

  /** Reads a heartbeat, and leaves out any party beyond the roster's, and a malformed version. */
  static RelayHeartbeat read(byte[] bytes, int partyCount) {
    int length = bytes[0];
    BitSet bits = BitSet.valueOf(ByteBuffer.wrap(bytes).position(1 + length)).get(0, partyCount);
    int end = Math.min(bytes.length, 1 + length + bitBytes(partyCount));
    String version = new String(bytes, end, bytes.length - end, US_ASCII);
    return new RelayHeartbeat(
        new String(bytes, 1, length, US_ASCII),
        bits.stream().mapToObj(PartyId::new).collect(Collectors.toUnmodifiableSet()),
        VERSION.matcher(version).matches() ? version : "");
  }

  byte[] bytes(int partyCount) {
    BitSet bits = new BitSet();
    parties.forEach(party -> bits.set(party.number()));
    byte[] packed = Arrays.copyOf(bits.toByteArray(), bitBytes(partyCount));
    return ByteBuffer.allocate(1 + roster.length() + packed.length + version.length())
        .put((byte) roster.length())
        .put(roster.getBytes(US_ASCII))
        .put(packed)
        .put(version.getBytes(US_ASCII))
        .array();
  }

  private static int bitBytes(int partyCount) {
    return (partyCount + Byte.SIZE - 1) / Byte.SIZE;
  }
}
