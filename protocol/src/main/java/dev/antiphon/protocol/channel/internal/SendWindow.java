package dev.antiphon.protocol.channel.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The sending half of a link's reliability: it cuts messages into frames, bounds what is in flight,
 * and says what to send again. The window grows with acknowledgements and halves on a timeout.
 */
final class SendWindow {
  static final int FRAME_BYTES = 128 * 1024;

  /** As many frames as one word of selective acknowledgements covers. */
  static final int MAX_FRAMES = Long.SIZE;

  private static final int MIN_WINDOW = 2 * FRAME_BYTES;
  private static final int MAX_WINDOW = 32 * FRAME_BYTES;

  /** Encrypts part of a message as the frame with this number. */
  interface Sealer {
    byte[] seal(int number, Payload message, int offset, int length);
  }

  private final Deque<Payload> waiting = new ArrayDeque<>(2);
  private final NavigableMap<Integer, byte[]> inFlight = new TreeMap<>();
  private int offset;
  private int nextNumber;
  private int bytesInFlight;
  private int window = 2 * MIN_WINDOW;
  private boolean hasTimedOut;
  private long lastProgress;
  private long lastSend;

  void add(Payload message) {
    waiting.add(message);
  }

  /** Returns the next new frame, if one is waiting and the window has room. */
  byte @Nullable [] next(Sealer sealer, long now) {
    Payload message = waiting.peek();
    if (message == null
        || bytesInFlight >= window
        || (!inFlight.isEmpty() && nextNumber - inFlight.firstKey() >= MAX_FRAMES)) {
      return null;
    }
    if (inFlight.isEmpty()) {
      lastProgress = now;
      lastSend = now;
    }
    int length = Math.min(FRAME_BYTES, message.bytes().length - offset);
    byte[] frame = sealer.seal(nextNumber, message, offset, length);
    inFlight.put(nextNumber, frame);
    nextNumber = Math.incrementExact(nextNumber);
    bytesInFlight += frame.length;
    offset += length;
    if (offset == message.bytes().length) {
      waiting.remove();
      offset = 0;
    }
    return frame;
  }

  /** Forgets the frames below {@code expected}, and those that {@code beyond} marks after it. */
  void acknowledge(int expected, long beyond, long now) {
    int before = bytesInFlight;
    while (!inFlight.isEmpty() && inFlight.firstKey() < expected) {
      forget(inFlight.firstKey());
    }
    for (long rest = beyond; rest != 0; rest &= rest - 1) {
      forget(expected + Long.numberOfTrailingZeros(rest));
    }
    if (bytesInFlight < before) {
      window = Math.min(MAX_WINDOW, window + (before - bytesInFlight) / (hasTimedOut ? 8 : 1));
      lastProgress = now;
      lastSend = now;
    }
  }

  /** Returns the oldest frames in flight, about one frame's worth, if their time is up. */
  List<byte[]> overdue(long now, long resendMillis) {
    long wait = now - lastProgress < 4 * resendMillis ? resendMillis : 2 * resendMillis;
    if (inFlight.isEmpty() || now - lastSend < wait) {
      return List.of();
    }
    lastSend = now;
    hasTimedOut = true;
    window = Math.max(MIN_WINDOW, window / 2);
    List<byte[]> frames = new ArrayList<>();
    int bytes = 0;
    for (Iterator<byte[]> oldest = inFlight.values().iterator();
        oldest.hasNext() && bytes <= FRAME_BYTES; ) {
      byte[] frame = oldest.next();
      frames.add(frame);
      bytes += frame.length;
    }
    return frames;
  }

  boolean isIdle() {
    return inFlight.isEmpty();
  }

  /** Returns how long frames have been in flight with none acknowledged. */
  long stalledFor(long now) {
    return inFlight.isEmpty() ? 0 : now - lastProgress;
  }

  private void forget(int number) {
    byte[] frame = inFlight.remove(number);
    bytesInFlight -= frame == null ? 0 : frame.length;
  }
}
