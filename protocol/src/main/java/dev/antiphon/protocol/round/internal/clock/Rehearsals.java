package dev.antiphon.protocol.round.internal.clock;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/** What jobs should take, from timing their chores on made-up rows. No real job is ever timed. */
final class Rehearsals {
  /**
   * The first ones may meet code that is not compiled yet. After so many, a shape's time is fixed.
   */
  private static final int TIMES = 3;

  /**
   * A rehearsal goes on for one part in so many of what it predicts, which falls as code is
   * compiled.
   */
  private static final int FRACTION = 4;

  private static final int MOST_SHAPES = 256;

  private record Timed(long nanos, int times) {}

  private final Map<String, Timed> shapes = new LinkedHashMap<>(16, 0.75f, true);

  /** Returns what a shape should take, once that is fixed. */
  OptionalLong fixed(String shape) {
    Timed known = shapes.get(shape);
    return known == null || known.times() < TIMES
        ? OptionalLong.empty()
        : OptionalLong.of(known.nanos());
  }

  /** Takes a rehearsal's result, and returns what the shape should take now. */
  long learn(String shape, long nanos) {
    Timed known =
        shapes.merge(
            shape,
            new Timed(nanos, 1),
            (old, fresh) -> new Timed(Math.min(old.nanos(), nanos), old.times() + 1));
    if (shapes.size() > MOST_SHAPES) {
      shapes.remove(shapes.keySet().iterator().next());
    }
    return known.nanos();
  }

  /**
   * Returns the nanoseconds of all these chores. It touches no state, so it can run on the worker.
   */
  static long rehearse(List<Chore> chores, LongSupplier stopwatch) {
    double total = 0;
    for (Chore chore : chores) {
      Runnable once = chore.madeUp().get();
      long best = Long.MAX_VALUE;
      long spent = 0;
      for (int runs = 0; runs < 2 || spent < (double) best * chore.repeats() / FRACTION; runs++) {
        long began = stopwatch.getAsLong();
        once.run();
        long took = stopwatch.getAsLong() - began;
        best = Math.min(best, took);
        spent += took;
      }
      total += (double) (best + chore.extraNanos()) * chore.repeats();
    }
    return (long) Math.min(total, 0x1p55);
  }
}
