package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.internal.OtPair;
import dev.antiphon.protocol.mpc.internal.OtReceiver;
import dev.antiphon.protocol.mpc.internal.OtSetup;
import dev.antiphon.protocol.party.PartyId;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The link to one other party of an evaluation: it agrees on an OT set-up, or makes one. */
final class Peer {
  private static final int NONCE_BYTES = 32;
  private static final int GREETING_BYTES = NONCE_BYTES + 2 * Long.BYTES;
  private static final int SETUP_TAG = -1;
  private static final UUID NO_PAIR = new UUID(0, 0);
  private static final int HEADER_BYTES = OtReceiver.HEADER_BYTES;

  /** The peer's place among the evaluation's parties. */
  final int index;

  /** Whether the peer comes after this party. */
  final boolean later;

  private final PartyId id;
  private final Pairings pairings;
  private final Prg prg;
  private final BiConsumer<PartyId, byte[]> outbox;
  private final byte[] nonce;
  private final Map<Integer, Deque<byte[]>> inboxes = new HashMap<>();
  private final @Nullable OtPair remembered;
  private byte @Nullable [] session;
  private @Nullable OtSetup setup;
  private @Nullable OtPair pair;

  Peer(
      PartyId id,
      int index,
      boolean later,
      Pairings pairings,
      Prg prg,
      BiConsumer<PartyId, byte[]> outbox) {
    this.id = id;
    this.index = index;
    this.later = later;
    this.pairings = pairings;
    this.prg = prg;
    this.outbox = outbox;
    nonce = prg.nextBytes(NONCE_BYTES);
    remembered = pairings.pairs.get(id);
    UUID name = remembered == null ? NO_PAIR : remembered.id();
    ByteBuffer greeting = ByteBuffer.allocate(GREETING_BYTES).put(nonce);
    greeting.putLong(name.getMostSignificantBits()).putLong(name.getLeastSignificantBits());
    sendSetup(greeting.array());
  }

  boolean isReady() {
    return pair != null;
  }

  OtPair pair() {
    return Objects.requireNonNull(pair);
  }

  /** Returns the salt of one batch's extension. Both nonces are in it, so it never repeats. */
  byte[] salt(int batch, boolean choosing) {
    return new Transcript("OT extension")
        .add(Objects.requireNonNull(session))
        .add(batch)
        .add(choosing == later ? 0 : 1)
        .digest();
  }

  /** Takes a message, which must belong to the set-up or to a batch in {@code [from, to)}. */
  void receive(byte[] message, int from, int to) {
    if (message.length < HEADER_BYTES) {
      throw new PeerFaultException("an MPC message has no header");
    }
    long tag = Words.get(message, 0);
    if (tag == SETUP_TAG && !isReady()) {
      onSetup(Arrays.copyOfRange(message, HEADER_BYTES, message.length));
    } else if (tag >= from && tag < to) {
      inbox((int) tag).add(message);
    } else {
      throw new PeerFaultException("an MPC message belongs to no current batch");
    }
  }

  /** Returns the messages of a batch that are not yet used, oldest first. */
  Deque<byte[]> inbox(int batch) {
    return inboxes.computeIfAbsent(batch, key -> new ArrayDeque<>());
  }

  /** Takes the next message of a batch as words. */
  LongBuffer take(int batch, int words) {
    byte[] message = inbox(batch).remove();
    Sizes.require(message, HEADER_BYTES + words * Long.BYTES);
    return Words.view(message, HEADER_BYTES);
  }

  void forget(int batch) {
    inboxes.remove(batch);
  }

  void send(int batch, long[]... parts) {
    int words = 0;
    for (long[] part : parts) {
      words += part.length;
    }
    byte[] message = new byte[HEADER_BYTES + words * Long.BYTES];
    LongBuffer body = Words.view(message, HEADER_BYTES);
    for (long[] part : parts) {
      body.put(part);
    }
    sendWithHeader(batch, message);
  }

  /** Sends a message whose first bytes were left for the header. */
  void sendWithHeader(int tag, byte[] message) {
    Words.put(message, 0, tag);
    outbox.accept(id, message);
  }

  private void sendSetup(byte[] body) {
    byte[] message = new byte[HEADER_BYTES + body.length];
    System.arraycopy(body, 0, message, HEADER_BYTES, body.length);
    sendWithHeader(SETUP_TAG, message);
  }

  private void onSetup(byte[] body) {
    if (setup != null) {
      pair = setup.receive(body).orElse(null);
      if (pair != null) {
        pairings.pairs.put(id, pair);
      }
      return;
    }
    Sizes.require(body, GREETING_BYTES);
    byte[] theirs = Arrays.copyOf(body, NONCE_BYTES);
    session =
        new Transcript("OT session")
            .add(later ? nonce : theirs)
            .add(later ? theirs : nonce)
            .digest();
    ByteBuffer name = ByteBuffer.wrap(body, NONCE_BYTES, 2 * Long.BYTES);
    if (remembered != null && remembered.id().equals(new UUID(name.getLong(), name.getLong()))) {
      pair = remembered;
    } else {
      setup = new OtSetup(later, session, prg, this::sendSetup);
    }
  }
}
