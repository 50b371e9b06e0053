package dev.antiphon.protocol.channel.internal;

import dev.antiphon.protocol.crypto.internal.Gcm;
import dev.antiphon.protocol.party.PartyId;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;

/**
 * One end of the channel between two parties in one conversation. Each direction has its own key,
 * and a frame's nonce is its kind and number. A frame is encrypted once and resent as it is.
 */
final class Link {
  private static final int DATA_FIELDS = 2 * Integer.BYTES + 1;
  private static final int ACK_FIELDS = 2 * Integer.BYTES + Long.BYTES;
  private static final long ACK_NONCES = 1L << Integer.SIZE;
  private static final int LAST = 1;
  private static final int RAW = 2;

  /** Below these, an acknowledgement waits for the next frame or tick. */
  private static final int ACK_BYTES = SendWindow.MIN_WINDOW / 2;

  private static final int ACK_FRAMES = SendWindow.MAX_FRAMES / 4;

  private final Endpoint endpoint;
  private final PartyId peer;
  private final UUID conversation;
  private final byte[] sendKey;
  private final byte[] receiveKey;
  private final SendWindow sending;
  private final ReceiveWindow receiving = new ReceiveWindow();
  private int acksSent;
  private int lastAckSeen = -1;
  private int owedFrames;
  private int owedBytes;
  private long lastHeard;
  private long bytesSent;
  private long bytesReceived;

  Link(Endpoint endpoint, PartyId peer, UUID conversation, byte[] sendKey, byte[] receiveKey) {
    this.endpoint = endpoint;
    this.peer = peer;
    this.conversation = conversation;
    this.sendKey = sendKey;
    this.receiveKey = receiveKey;
    sending = new SendWindow(this::seal, endpoint.resendMillis);
    lastHeard = endpoint.now();
  }

  void send(Payload message) {
    sending.add(message);
    pump();
  }

  /** Returns the messages that a packet completes. */
  List<Payload> receive(Header header, byte[] packet) {
    boolean data = header.kind() == Header.Kind.DATA;
    int clear = Header.BYTES + (data ? DATA_FIELDS : ACK_FIELDS);
    ByteBuffer fields = ByteBuffer.wrap(packet).position(Header.BYTES);
    int number = packet.length < clear ? -1 : fields.getInt();
    byte[] plain =
        number < 0
            ? null
            : endpoint.gcm.open(receiveKey, number + (data ? 0 : ACK_NONCES), packet, clear);
    if (plain == null) {
      endpoint.countForged();
      return List.of();
    }
    if (data ? !receiving.isNew(number) : number <= lastAckSeen) {
      endpoint.countReplayed();
      // The peer may be resending because an acknowledgement was lost.
      owedFrames += data ? 1 : 0;
      return List.of();
    }
    lastHeard = endpoint.now();
    bytesReceived += packet.length;
    int expected = fields.getInt();
    sending.acknowledge(expected, data ? 0 : fields.getLong(), endpoint.now());
    List<Payload> messages = List.of();
    if (data) {
      int flags = fields.get();
      messages =
          receiving.add(
              number, new ReceiveWindow.Part(plain, (flags & RAW) != 0, (flags & LAST) != 0));
      owedFrames++;
      owedBytes += plain.length;
    } else {
      lastAckSeen = number;
    }
    pump();
    if (owedFrames >= ACK_FRAMES || owedBytes >= ACK_BYTES) {
      acknowledge();
    }
    return messages;
  }

  void tick() {
    for (byte[] frame : sending.overdue(endpoint.now())) {
      endpoint.countResent();
      transmit(frame);
    }
    acknowledge();
  }

  /** Sends an acknowledgement if one is owed. */
  void acknowledge() {
    if (owedFrames == 0) {
      return;
    }
    byte[] ack = new byte[Header.BYTES + ACK_FIELDS + Gcm.TAG_BYTES];
    int clear = start(Header.Kind.ACK, acksSent, ack).putLong(receiving.beyond()).position();
    endpoint.gcm.seal(sendKey, ACK_NONCES + acksSent, new byte[0], 0, 0, ack, clear);
    acksSent = Math.incrementExact(acksSent);
    owedFrames = 0;
    owedBytes = 0;
    transmit(ack);
  }

  long unfinished() {
    return receiving.unfinished();
  }

  boolean isIdle() {
    return sending.isIdle();
  }

  long stalledFor() {
    return sending.stalledFor(endpoint.now());
  }

  long silentFor() {
    return endpoint.now() - lastHeard;
  }

  long bytesSent() {
    return bytesSent;
  }

  long bytesReceived() {
    return bytesReceived;
  }

  private void pump() {
    byte[] frame = sending.next(endpoint.now());
    while (frame != null) {
      transmit(frame);
      frame = sending.next(endpoint.now());
    }
  }

  private byte[] seal(int number, Payload message, int offset, int length, boolean last) {
    byte flags = (byte) ((last ? LAST : 0) | (message.raw() ? RAW : 0));
    byte[] frame = new byte[Header.BYTES + DATA_FIELDS + length + Gcm.TAG_BYTES];
    int clear = start(Header.Kind.DATA, number, frame).put(flags).position();
    endpoint.gcm.seal(sendKey, number, message.bytes(), offset, length, frame, clear);
    if (receiving.beyond() == 0) {
      owedFrames = 0;
      owedBytes = 0;
    }
    return frame;
  }

  private ByteBuffer start(Header.Kind kind, int number, byte[] packet) {
    return new Header(kind, endpoint.self(), peer, conversation)
        .write(packet)
        .putInt(number)
        .putInt(receiving.expected());
  }

  private void transmit(byte[] packet) {
    bytesSent += packet.length;
    endpoint.send(peer, packet);
  }
}
