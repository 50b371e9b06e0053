package dev.antiphon.protocol.channel.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The sending half of a link's reliability: it cuts messages into frames, bounds what is in flight,
 * and says what to send again.
 *
 * <p>No timer can tell a slow path from a lossy one. So a large frame is sent again only once a
 * later one has overtaken it, and until then a timeout sends an empty frame to find out. The window
 * follows the round-trip time, so that heartbeats never queue for long behind data.
 */
final class SendWindow {
  /** As many frames as one word of selective acknowledgements covers. */
  static final int MAX_FRAMES = Long.SIZE;

  static final int MIN_WINDOW = 16 << 10;

  private static final int FIRST_WINDOW = 64 << 10;
  private static final int MAX_WINDOW = 4 << 20;

  /** One chunk of an OT extension, with its header. */
  private static final int MAX_FRAME_BYTES = (128 << 10) + Long.BYTES;

  private static final int FRAMES_IN_A_WINDOW = 4;

  /** What a timeout may send again on suspicion alone. */
  private static final int CHEAP_BYTES = 2 << 10;

  /** Encrypts part of a message as the frame with this number. */
  interface Sealer {
    byte[] seal(int number, Payload message, int offset, int length, boolean last);
  }

  private record Frame(byte[] bytes, long sentAt, boolean isProbe) {}

  private final Sealer sealer;
  private final long resendMillis;
  private final Deque<Payload> waiting = new ArrayDeque<>(2);
  private final NavigableMap<Integer, Frame> inFlight = new TreeMap<>();
  private int offset;
  private int nextNumber;
  private int bytesInFlight;
  private int window = FIRST_WINDOW;
  private int latestArrived = -1;

  /** The window has already been halved for the loss of any frame below this one. */
  private int halvedBelow;

  private long lastProgress;
  private long lastSend;

  SendWindow(Sealer sealer, long resendMillis) {
    this.sealer = sealer;
    this.resendMillis = resendMillis;
  }

  void add(Payload message) {
    waiting.add(message);
  }

  /** Returns the next new frame, if one is waiting and the window has room. */
  byte @Nullable [] next(long now) {
    Payload message = waiting.peek();
    // The last number is kept for a probe.
    if (message == null
        || bytesInFlight >= window
        || (!inFlight.isEmpty() && nextNumber - inFlight.firstKey() >= MAX_FRAMES - 1)) {
      return null;
    }
    if (inFlight.isEmpty()) {
      lastProgress = now;
      lastSend = now;
    }
    int left = message.bytes().length - offset;
    int length = Math.min(left, Math.min(MAX_FRAME_BYTES, window / FRAMES_IN_A_WINDOW));
    byte[] frame = sealer.seal(nextNumber, message, offset, length, length == left);
    offset += length;
    if (length == left) {
      waiting.remove();
      offset = 0;
    }
    return launch(new Frame(frame, now, false));
  }

  private byte[] launch(Frame frame) {
    inFlight.put(nextNumber, frame);
    nextNumber = Math.incrementExact(nextNumber);
    bytesInFlight += frame.bytes().length;
    return frame.bytes();
  }

  /** Forgets the frames below {@code expected}, and those that {@code beyond} marks after it. */
  void acknowledge(int expected, long beyond, long now) {
    while (!inFlight.isEmpty() && inFlight.firstKey() < expected) {
      onArrival(inFlight.firstKey(), now);
    }
    for (long rest = beyond; rest != 0; rest &= rest - 1) {
      onArrival(expected + Long.numberOfTrailingZeros(rest), now);
    }
  }

  private void onArrival(int number, long now) {
    Frame frame = inFlight.remove(number);
    if (frame == null) {
      return;
    }
    int bytes = frame.bytes().length;
    bytesInFlight -= bytes;
    latestArrived = Math.max(latestArrived, number);
    if (frame.isProbe()) {
      return;
    }
    lastProgress = now;
    lastSend = now;
    long roundTrip = now - frame.sentAt();
    if (roundTrip > 2 * resendMillis) {
      window = Math.max(MIN_WINDOW, window - bytes / 2);
    } else if (!waiting.isEmpty()) {
      window = Math.min(MAX_WINDOW, window + (roundTrip > resendMillis ? bytes / 8 : bytes));
    }
  }

  /** Returns what to send if nothing has been acknowledged for too long. */
  List<byte[]> overdue(long now) {
    long wait = now - lastProgress < 4 * resendMillis ? resendMillis : 2 * resendMillis;
    if (inFlight.isEmpty() || now - lastSend < wait) {
      return List.of();
    }
    lastSend = now;
    if (inFlight.firstKey() < latestArrived && inFlight.firstKey() >= halvedBelow) {
      halvedBelow = nextNumber;
      window = Math.max(MIN_WINDOW, window / 2);
    }
    List<byte[]> frames = new ArrayList<>();
    int bytes = 0;
    for (Map.Entry<Integer, Frame> entry : inFlight.entrySet()) {
      byte[] frame = entry.getValue().bytes();
      if (entry.getKey() < latestArrived ? bytes < window : bytes + frame.length <= CHEAP_BYTES) {
        frames.add(frame);
        bytes += frame.length;
      }
    }
    if (frames.isEmpty()) {
      byte[] probe = sealer.seal(nextNumber, new Payload(false, new byte[0]), 0, 0, false);
      frames.add(launch(new Frame(probe, now, true)));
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
}
