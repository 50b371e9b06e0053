package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.common.internal.VersionedJson;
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
  private static final byte FORMAT = 1;

  public static Commit decode(byte[] record) {
    VersionedJson.requireFormat(record.length == 0 ? 0 : record[0], FORMAT, "committed attempt");
    return Cbor.read(Arrays.copyOfRange(record, 1, record.length), Commit.class);
  }

  public byte[] encode() {
    byte[] body = Cbor.write(this);
    return ByteBuffer.allocate(1 + body.length).put(FORMAT).put(body).array();
  }
}
