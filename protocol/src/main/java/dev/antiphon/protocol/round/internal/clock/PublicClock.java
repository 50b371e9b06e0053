package dev.antiphon.protocol.round.internal.clock;

import dev.antiphon.protocol.party.Party;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs each job on a worker, and goes on only at a time that was fixed before the job touched a
 * secret: a multiple of what it should take. Nothing looks at the worker before then, and the next
 * job waits for that time too, even if this one's attempt has ended. So no message shows when the
 * work really finished.
 *
 * <p>If it has not finished by then, the time is doubled, as often as it takes. That does show
 * which doubling the work fell in, so the owner is told.
 */
public final class PublicClock implements Pace {
  /** A job gets this many times what it should take, */
  static final int MARGIN = 3;

  /** and this much more for a thread to start, or a collection to end. */
  static final long FLOOR_MILLIS = 15;

  private static final long POLL_MILLIS = 2;
  private static final long NANOS = 1_000_000;

  private record Waiting(BooleanSupplier wanted, Supplier<Job> job) {}

  /** The job in hand. The worker writes only what is volatile. */
  private static final class Turn {
    final Job job;
    long began;

    /** It is 0 during the rehearsal. */
    long allowedMillis;

    boolean overran;
    volatile long rehearsedNanos = -1;
    volatile @Nullable Runnable next;
    volatile boolean over;

    Turn(Job job) {
      this.job = job;
    }
  }

  private final Consumer<Runnable> worker;
  private final LongSupplier stopwatch;
  private final LongSupplier now;
  private final Consumer<String> onOverrun;
  private final Rehearsals rehearsals = new Rehearsals();
  private final Deque<Waiting> queue = new ArrayDeque<>();
  private @Nullable Turn turn;
  private long nextTick = Party.NEVER;

  /**
   * @param stopwatch nanoseconds, on the worker
   * @param now the machine's milliseconds
   * @param onOverrun takes the id of a round whose job has missed its time
   */
  public PublicClock(
      Consumer<Runnable> worker,
      LongSupplier stopwatch,
      LongSupplier now,
      Consumer<String> onOverrun) {
    this.worker = worker;
    this.stopwatch = stopwatch;
    this.now = now;
    this.onOverrun = onOverrun;
  }

  /**
   * The job starts at a tick, since the machine's time is stale once it has written to its store.
   */
  @Override
  public void submit(BooleanSupplier wanted, Supplier<Job> job) {
    forgetUnwanted();
    queue.add(new Waiting(wanted, job));
    nextTick = turn == null ? now.getAsLong() : nextTick;
  }

  @Override
  public boolean isPublic() {
    return true;
  }

  @Override
  public long bytes() {
    return turn == null ? 0 : turn.job.bytes();
  }

  @Override
  public long nextTick() {
    return nextTick;
  }

  @Override
  public void tick() {
    Turn current = turn;
    if (now.getAsLong() < nextTick) {
      return;
    } else if (current == null) {
      beginNext();
      return;
    }
    Runnable next = current.next;
    if (next != null) {
      current.over = true;
      turn = null;
      nextTick = queue.isEmpty() ? Party.NEVER : now.getAsLong();
      next.run();
    } else if (current.allowedMillis > 0) {
      overrun(current);
    } else if (current.rehearsedNanos >= 0) {
      start(current, rehearsals.learn(current.job.shape(), current.rehearsedNanos));
    } else {
      nextTick = now.getAsLong() + POLL_MILLIS;
    }
  }

  /** A waiting job holds its whole attempt, and a server can start those again for free. */
  private void forgetUnwanted() {
    queue.removeIf(waiting -> !waiting.wanted().getAsBoolean());
  }

  private void beginNext() {
    nextTick = Party.NEVER;
    forgetUnwanted();
    if (queue.isEmpty()) {
      return;
    }
    Turn fresh = new Turn(queue.remove().job().get());
    turn = fresh;
    OptionalLong nanos = rehearsals.fixed(fresh.job.shape());
    if (nanos.isPresent()) {
      start(fresh, nanos.getAsLong());
    } else {
      nextTick = now.getAsLong() + POLL_MILLIS;
      onWorker(
          fresh, () -> fresh.rehearsedNanos = Rehearsals.rehearse(fresh.job.chores(), stopwatch));
    }
  }

  private void start(Turn current, long expectedNanos) {
    current.began = now.getAsLong();
    current.allowedMillis =
        FLOOR_MILLIS + (Math.max(1, MARGIN * expectedNanos) + NANOS - 1) / NANOS;
    long allowedNanos = current.allowedMillis * NANOS;
    nextTick = current.began + current.allowedMillis;
    onWorker(
        current,
        () -> {
          long began = stopwatch.getAsLong();
          current.next = current.job.work().get();
          stayBusy(current, began, allowedNanos);
        });
  }

  /** A core that fell idle would show in how fast the user answers anything else. */
  private void stayBusy(Turn current, long began, long allowedNanos) {
    long busy = allowedNanos;
    long elapsed = stopwatch.getAsLong() - began;
    while (busy < elapsed) {
      busy *= 2;
    }
    while (elapsed < busy && !current.over) {
      elapsed = stopwatch.getAsLong() - began;
    }
  }

  private void overrun(Turn current) {
    while (current.began + current.allowedMillis <= now.getAsLong()) {
      current.allowedMillis *= 2;
    }
    nextTick = current.began + current.allowedMillis;
    if (!current.overran) {
      current.overran = true;
      onOverrun.accept(current.job.round());
    }
  }

  /** A failure, too, reaches the machine only at the job's time. */
  private void onWorker(Turn current, Runnable task) {
    worker.accept(
        () -> {
          try {
            task.run();
          } catch (RuntimeException | Error failure) {
            current.next =
                () -> {
                  throw failure;
                };
          }
        });
  }
}
