package dev.antiphon.node.http;

import dev.antiphon.node.http.internal.Reply;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A POST that may take as long as a round. While it is silent, other calls ask whether the server
 * is alive, so a long round goes on and a frozen server is given up.
 */
final class WatchedCall {
  private static final Duration LEAST_SILENCE = Duration.ofSeconds(2);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(10);

  /** A firewall may drop a quiet connection and tell neither end. */
  private static final Duration LONGEST_CALL = Duration.ofMinutes(10);

  private final ApiLink link;
  private final String target;
  private final String body;
  private final Duration limit;
  private final long silence;
  private final AtomicBoolean probing = new AtomicBoolean();
  private volatile long heardAt;

  /**
   * Starts the clock of silence, which runs through every {@link #send}.
   *
   * @param maxWait how long the server may wait for users before the round starts
   */
  WatchedCall(ApiLink link, String target, String body, Duration maxWait, Duration patience) {
    this.link = link;
    this.target = target;
    this.body = body;
    limit = LONGEST_CALL.plus(maxWait);
    silence = Math.max(LEAST_SILENCE.toNanos(), patience.toNanos());
    heardAt = System.nanoTime();
  }

  /**
   * Returns the {@link System#nanoTime} of the server's last sign of life, or else of the start.
   */
  long heardAt() {
    return heardAt;
  }

  /**
   * Sends the request, and throws SocketTimeoutException if the server shows no life for the whole
   * patience.
   */
  Reply send() throws IOException {
    HttpURLConnection connection = link.prepare(target, limit);
    FutureTask<Reply> reply = new FutureTask<>(() -> link.send(connection, body));
    start(reply);
    long least = System.nanoTime() + LEAST_SILENCE.toNanos();
    try {
      while (true) {
        long now = System.nanoTime();
        long left = Math.max(least - now, silence - (now - heardAt));
        if (left <= 0) {
          throw new SocketTimeoutException("the server is silent");
        }
        try {
          Reply got =
              reply.get(
                  Math.min(left / 3 + 1_000_000, LONGEST_PAUSE.toNanos()), TimeUnit.NANOSECONDS);
          heardAt = got.isOutage() ? heardAt : System.nanoTime();
          return got;
        } catch (TimeoutException quiet) {
          probe();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      throw e.getCause() instanceof RuntimeException failure
          ? failure
          : new IllegalStateException(e);
    } finally {
      if (!reply.isDone()) {
        // Closing may wait for a write that is stuck.
        start(connection::disconnect);
      }
    }
  }

  /** The server refuses a GET of that path at once, however busy its round is. */
  private void probe() {
    if (!probing.compareAndSet(false, true)) {
      return;
    }
    start(
        () -> {
          try {
            if (!link.call(
                    target, null, Duration.ofNanos(Math.min(silence, LONGEST_PAUSE.toNanos())))
                .isOutage()) {
              heardAt = System.nanoTime();
            }
          } catch (IOException | IllegalArgumentException | UnreachableException silent) {
            // The POST itself reports what is wrong.
          } finally {
            probing.set(false);
          }
        });
  }

  private static void start(Runnable work) {
    Thread thread = new Thread(work, "antiphon-call");
    thread.setDaemon(true);
    thread.start();
  }
}
