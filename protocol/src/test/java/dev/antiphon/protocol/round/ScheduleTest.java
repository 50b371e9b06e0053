package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static Schedule checked(long seed) {
    Schedule schedule = new Schedule(seed, false);
    try {
      schedule.runAndCheck();
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError("schedule " + seed + ": " + schedule.world.log, e);
    }
    schedule.world.sent.clear();
    return schedule;
  }

  @Test
  void aThousandSchedulesEachReleaseOnceAndChargeOnce() {
    List<Schedule> runs =
        LongStream.range(0, Long.getLong("schedules", 1000))
            .parallel()
            .mapToObj(ScheduleTest::checked)
            .toList();

    // The schedules must reach the cases that they are there for.
    assertThat(runs.stream().filter(run -> run.crashes > 0).count()).isGreaterThan(400);
    assertThat(runs.stream().filter(run -> run.crashedAfterCommit).count()).isGreaterThan(100);
    List<Outcome> outcomes = runs.stream().flatMap(run -> run.world.outcomes.stream()).toList();
    assertThat(outcomes)
        .anyMatch(Outcome.Failed.class::isInstance)
        .anyMatch(Outcome.Waiting.class::isInstance)
        .anyMatch(outcome -> outcome instanceof Outcome.Released r && r.release().attempts() > 2);
  }

  @Test
  void aPlantedDoubleReleaseIsCaught() {
    boolean caught =
        LongStream.range(0, 1000)
            .anyMatch(
                seed -> {
                  try {
                    new Schedule(seed, true).runAndCheck();
                    return false;
                  } catch (AssertionError e) {
                    return e.getMessage().contains("readable attempts");
                  }
                });
    assertThat(caught).isTrue();
  }
}
