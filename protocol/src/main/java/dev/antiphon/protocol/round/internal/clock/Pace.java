package dev.antiphon.protocol.round.internal.clock;

import dev.antiphon.protocol.party.Party;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Runs a user's {@link Job}s, one after another. The defaults do each at once, and hide nothing.
 */
public interface Pace {
  /** For a user that shares its machine with those from whom it would hide. */
  Pace AT_ONCE = new Pace() {};

  /** Queues a job, which is made when its turn comes, and is forgotten once it is not wanted. */
  default void submit(BooleanSupplier wanted, Supplier<Job> job) {
    if (wanted.getAsBoolean()) {
      job.get().work().get().run();
    }
  }

  /** Returns whether it hides how long jobs take, so that padding them is of use. */
  default boolean isPublic() {
    return false;
  }

  /** Returns the memory of the job whose time is running. */
  default long bytes() {
    return 0;
  }

  default long nextTick() {
    return Party.NEVER;
  }

  default void tick() {}
}
