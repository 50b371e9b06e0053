package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PreparationTest {
  private static final Query SUM = World.sum(Mechanism.ring(), "10");

  /** More than a round from stock takes between users, and less than one OT set-up. */
  private static final int NO_CIRCUIT_BYTES = 5000;

  private static Request request(String id, Query query) {
    return Request.of(id, query).withAhead(2);
  }

  private static void prepare(World world, Query query, long millis) {
    world.step(0, server -> ((ServerMachine) server).prepare(request("like", query), world.now));
    world.runFor(millis);
  }

  private static int bytesBetweenUsers(World world, Runnable action) {
    action.run();
    return world.takeBytesBetweenUsers();
  }

  @Test
  void theFirstQueryRunsNoCircuitAndAnEmptyStockIsRefilled() {
    World world = new World(2, 1).startAll();
    for (int query = 0; query < 5; query++) {
      Request request = request("r" + query, SUM);
      int preparing = bytesBetweenUsers(world, () -> prepare(world, SUM, 60_000));
      assertThat(preparing > 0).isEqualTo(query % 2 == 0);
      assertThat(bytesBetweenUsers(world, () -> world.assertRight(world.release(request))))
          .isLessThan(NO_CIRCUIT_BYTES);
    }
    assertThat(
            bytesBetweenUsers(
                world, () -> world.release(request("o", World.sum(Mechanism.ring(), "1")))))
        .isGreaterThan(NO_CIRCUIT_BYTES);
  }

  @Test
  void itReadsNoDataWritesNothingAndHasNoOutcome() {
    World world = new World(2, 2);
    world.sinks = true;
    world.data =
        user ->
            (UserData)
                Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {UserData.class},
                    (proxy, method, arguments) -> {
                      assertThat(world.now).as("the time of a look at the data").isZero();
                      return method.invoke(World.ones(user), arguments);
                    });
    world.startAll();
    prepare(world, Query.mean("v", Bounds.of(0, 1)).epsilon(Epsilon.of(1)).build(), 60_000);

    assertThat(world.log).containsExactly("round preparation: noise is made ahead");
    assertThat(world.outcomes).isEmpty();
    assertThat(world.noise).isEmpty();
    assertThat(world.userStores).allSatisfy(store -> assertThat(store.spent()).isZero());
  }

  @Test
  void aRequestEndsItAtAnyPointEvenUnderItsOwnId() {
    for (int millis = 0; millis < 30; millis += 4) {
      World world = new World(2, millis).startAll();
      prepare(world, SUM, millis);
      assertThat(((ServerMachine) world.party(0)).status().running()).isEmpty();
      Release release = world.release(request("preparation", SUM));
      world.assertRight(release);
      assertThat(release.participants()).hasSize(2);
      assertThat(world.outcomes).hasSize(1);
    }
  }

  @Test
  void nothingIsSentForAQueryThatNoStockCouldServe() {
    World world = new World(2, 3).startAll();
    Query wide =
        Query.histogram("v", IntStream.range(0, 9).asDoubleStream().toArray())
            .epsilon(Epsilon.of(1))
            .build();
    List.of(wide, World.sum(Mechanism.divisible(), "1"))
        .forEach(query -> prepare(world, query, 1000));
    assertThat(world.sent).isEmpty();
  }
}
