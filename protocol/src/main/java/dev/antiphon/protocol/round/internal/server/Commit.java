package dev.antiphon.protocol.round.internal.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.internal.wire.Cbor;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * A committed attempt: all that the server needs, after any crash, to finish the round once holders
 * hand over their shares. It is stored as one byte of format version and then CBOR.
 *
 * @param roster the roster's fingerprint, without which the participants' numbers mean nothing
 * @param reports the sealed reports, in the order of the participants
 */
public record Commit(
    String round,
    String attempt,
    byte[] roster,
    Message.Proposal proposal,
    long rows,
    Accuracy accuracy,
    List<byte[]> reports,
    List<String> absent,
    List<Refusal> refusals,
    int attempts,
    long bytes) {
  private static final byte FORMAT = 2;

  public static Commit decode(byte[] record) {
    int format = record.length == 0 ? 0 : record[0];
    if (format != 1) {
      VersionedJson.requireFormat(format, FORMAT, "committed attempt");
    }
    byte[] body = Arrays.copyOfRange(record, 1, record.length);
    return Cbor.read(format == 1 ? fromFormat1(body) : body, Commit.class);
  }

  /** Its proposal is passive, and has no tails. */
  private static byte[] fromFormat1(byte[] body) {
    JsonNode commit = Cbor.read(body, JsonNode.class);
    if (commit.at("/proposal/proposal") instanceof ObjectNode proposal) {
      proposal.put("security", Security.PASSIVE.name()).put("maxCharges", 1).putArray("periodBits");
    }
    return Cbor.write(commit);
  }

  public byte[] encode() {
    byte[] body = Cbor.write(this);
    return ByteBuffer.allocate(1 + body.length).put(FORMAT).put(body).array();
  }
}
