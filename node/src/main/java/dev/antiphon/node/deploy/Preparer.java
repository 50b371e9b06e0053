package dev.antiphon.node.deploy;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Request;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Has the users prepare for another query like the last, once the server has been quiet for a
 * moment after a release, or after users have come or gone.
 */
final class Preparer implements AutoCloseable {
  private static final long PERIOD_MILLIS = 1000;

  private final Request first;
  private final Supplier<Set<PartyId>> absent;
  private final BooleanSupplier busy;
  private final Consumer<Request> prepare;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "antiphon-preparer");
            thread.setDaemon(true);
            return thread;
          });

  private Request model;
  private Set<PartyId> lastAbsent = Set.of();
  private boolean changed = true;
  private boolean due;

  Preparer(
      Request first,
      Supplier<Set<PartyId>> absent,
      BooleanSupplier busy,
      Consumer<Request> prepare) {
    this.first = first;
    model = first;
    this.absent = absent;
    this.busy = busy;
    this.prepare = prepare;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the timer is shut down.
  void start() {
    timer.scheduleWithFixedDelay(this::tick, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
  }

  synchronized void onReleased(Request request) {
    model = request;
    changed = true;
  }

  /** Prepares once after each change, when a whole period has passed with no other. */
  synchronized void tick() {
    Set<PartyId> away = absent.get();
    if (changed || busy.getAsBoolean() || !away.equals(lastAbsent)) {
      changed = false;
      lastAbsent = away;
      due = true;
    } else if (due) {
      due = false;
      prepare.accept(model.withAbsent(away));
      // If no stock could serve the last query, the server is still idle, and takes this one.
      prepare.accept(first.withAbsent(away));
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
