package dev.antiphon.protocol.channel.internal;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The receiving half of a link's reliability: it puts frames in order and joins their messages. */
final class ReceiveWindow {
  /** A decrypted frame, and whether it ends its message. */
  record Part(byte[] bytes, boolean raw, boolean last) {}

  private final Map<Integer, Part> ahead = new TreeMap<>();
  private final List<byte[]> parts = new ArrayList<>();
  private int partBytes;
  private long aheadBytes;
  private int expected;

  /** Returns the number of the first frame that has not arrived. */
  int expected() {
    return expected;
  }

  /** Returns a bit for each frame from {@link #expected} on that has arrived. */
  long beyond() {
    long bits = 0;
    for (int number : ahead.keySet()) {
      bits |= 1L << (number - expected);
    }
    return bits;
  }

  /** Returns the bytes of the messages that are not whole yet. */
  long unfinished() {
    return partBytes + aheadBytes;
  }

  boolean isNew(int number) {
    return number >= expected
        && number - expected < SendWindow.MAX_FRAMES
        && !ahead.containsKey(number);
  }

  /** Takes a new frame, and returns the messages that it completes. */
  List<Payload> add(int number, Part arrived) {
    ahead.put(number, arrived);
    aheadBytes += arrived.bytes().length;
    List<Payload> messages = new ArrayList<>(1);
    for (Part part = ahead.remove(expected); part != null; part = ahead.remove(expected)) {
      expected++;
      aheadBytes -= part.bytes().length;
      if (partBytes > Payload.MAX_BYTES - part.bytes().length) {
        throw new PeerFaultException("a message is over the size limit");
      }
      if (part.bytes().length > 0) {
        parts.add(part.bytes());
      }
      partBytes += part.bytes().length;
      if (part.last()) {
        messages.add(new Payload(part.raw(), parts.size() == 1 ? parts.get(0) : joined()));
        parts.clear();
        partBytes = 0;
      }
    }
    return messages;
  }

  private byte[] joined() {
    ByteBuffer whole = ByteBuffer.allocate(partBytes);
    parts.forEach(whole::put);
    return whole.array();
  }
}
