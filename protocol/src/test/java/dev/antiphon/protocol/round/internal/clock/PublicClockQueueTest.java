package dev.antiphon.protocol.round.internal.clock;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PublicClockQueueTest {
  @Test
  void aJobThatIsNoLongerWantedIsForgottenAtTheNextOne() {
    PublicClock clock = new PublicClock(task -> {}, () -> 0, () -> 0, round -> {});
    int[] asked = {0};
    for (int attempt = 0; attempt < 100; attempt++) {
      clock.submit(
          () -> asked[0]++ < 0,
          () -> {
            throw new AssertionError("it is not wanted");
          });
    }
    // One that stayed in the queue would be asked about again at each later attempt.
    assertThat(asked[0]).isEqualTo(99);
  }
}
