package dev.antiphon.node.deploy;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a party's {@link WarmUp} on a thread of its own, but only while the party has no work. */
final class IdleWork implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(IdleWork.class);
  private static final Duration QUIET = Duration.ofSeconds(4);
  private static final int ROUNDS = 40;
  private static final int LARGE_EVERY = 10;

  /** Compiled code belongs to the JVM, however many parties it runs. */
  private static final AtomicInteger ROUNDS_RUN = new AtomicInteger();

  private final Supplier<?> activity;
  private final Thread thread = new Thread(this::run, "antiphon-warm-up");

  /** The activity is any value that changes whenever the party works. */
  IdleWork(Supplier<?> activity) {
    this.activity = activity;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  private void run() {
    try {
      WarmUp warmUp = null;
      Object seen = null;
      while (ROUNDS_RUN.get() < ROUNDS) {
        Object current = activity.get();
        if (!current.equals(seen)) {
          seen = current;
          Thread.sleep(QUIET.toMillis());
        } else if (thread.isInterrupted()) {
          return;
        } else {
          warmUp = warmUp == null ? new WarmUp() : warmUp;
          boolean large = ROUNDS_RUN.incrementAndGet() % LARGE_EVERY == 0;
          LOG.trace("warmed up with {}", warmUp.run(large ? WarmUp.LARGE : WarmUp.SMALL).toJson());
        }
      }
    } catch (InterruptedException closed) {
      thread.interrupt();
    } catch (RuntimeException e) {
      // A party that is closing or restarting cannot say what it does. It only starts colder.
      LOG.debug("the warm-up ends early", e);
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
