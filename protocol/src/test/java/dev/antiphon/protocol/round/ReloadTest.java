package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.UserData;
import java.math.BigDecimal;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** New rows and a new policy, at every moment of a round. */
class ReloadTest {
  private static final Request REQUEST = Request.of("r", World.sum(Mechanism.divisible(), "10"));
  private static final UserData MORE = World.ones(6);

  private static void reload(World world, Policy policy) {
    ((UserMachine) world.party(1)).reload(MORE, policy, () -> {});
  }

  /** Runs an action just before one of user 1's steps. */
  private static void atStep(World world, int step, Runnable action) {
    int[] steps = {0};
    world.beforeStep =
        party -> {
          if (party == 1 && steps[0]++ == step) {
            action.run();
          }
        };
  }

  @Test
  void theRowCountAndTheTotalComeFromOneSnapshot() {
    Set<Long> seen = new TreeSet<>();
    for (int step = 0; step < 8; step++) {
      World world = new World(2, step).startAll();
      atStep(world, step, () -> reload(world, Policy.unrestricted()));
      Result result = world.release(REQUEST).result();
      assertThat(result.estimate().value()).isCloseTo(result.rows(), within(3.9));
      seen.add(result.rows());
    }
    assertThat(seen).containsExactly(8 + 16L, 256 + 16L);
  }

  @Test
  void aPaidRoundKeepsItsTotalsAndTheNextTakesTheNewRows() {
    World world = new World(3, 1).startAll();
    world.passes = (from, packet) -> !World.isKeyShare(from, packet);
    assertThat(world.run(REQUEST.withMinUsers(3))).isInstanceOf(Outcome.Failed.class);
    assertThat(world.userStores.get(1).spent()).isEqualByComparingTo("10");
    world.passes = (from, packet) -> true;
    reload(world, Policy.unrestricted());

    world.assertRight(world.release(REQUEST.withMinUsers(3)));
    assertThat(
            world
                .release(Request.of("next", World.sum(Mechanism.divisible(), "10")))
                .result()
                .rows())
        .isEqualTo(256 + 16 + 32);
  }

  @Test
  void aStricterPolicyStopsAnAttemptThatHasNotPaid() {
    World world = new World(2, 1).startAll();
    atStep(world, 1, () -> reload(world, Policy.unrestricted().withMaxEpsilon(BigDecimal.ONE)));
    assertThat(((Outcome.Failed) world.run(REQUEST)).message()).contains("above its limit");
    assertThat(world.userStores.get(1).spent()).isZero();
  }

  @Test
  void rowsBeyondTheCapChangeNothing() {
    World world = new World(2, 1).startAll();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> reload(world, Policy.unrestricted().withRowCap(100)))
        .withMessageContaining("row-cap")
        .withMessageNotContaining("256");
    world.assertRight(world.release(REQUEST));
  }
}
