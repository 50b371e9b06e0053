package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.RandomQueries;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * With a worker whose time follows a secret, under the virtual clock. No test here has a stopwatch.
 */
class PublicClockTest {
  private static final PrivacyUnit PERSON = new PrivacyUnit("id", 2);
  private static final int ROWS = 300;
  private static final Request SUM = Request.of("r", World.sum(Mechanism.divisible(), "10"));

  /**
   * User 1's worker. Its tasks are a rehearsal and a real job in turn, for a shape's first three
   * jobs.
   */
  private static final class Worker {
    long secretMillis;
    long nanosOfALook = 1_000_000;
    long nanos;
    int tasks;
    int overruns;

    void attach(World world) {
      world.settings =
          (user, builder) -> {
            if (user == 1) {
              builder
                  .clock(
                      task -> world.at(world.now + (tasks++ % 2 == 0 ? 1 : secretMillis), task),
                      () -> nanos += nanosOfALook)
                  .onOverrun(() -> overruns++);
            }
          };
    }
  }

  @Test
  void everyMessageHasTheSameTimeAndSizeForEveryTableOfOnePublicSize() {
    for (int seed = 0; seed < 6; seed++) {
      Select select = new RandomQueries(seed).select(seed % 2 == 0 ? PERSON : PrivacyUnit.ROW);
      Request request =
          request(
              Query.of(smaller(select)).epsilon(Epsilon.of(10)).build(),
              seed % 3 == 0 ? Security.ACTIVE : Security.PASSIVE);
      List<List<String>> traces =
          Stream.of(RandomQueries.Cells.SAME, RandomQueries.Cells.HARD)
              .map(kind -> trace(request, kind, worker -> {}))
              .toList();
      assertThat(traces.get(1)).as("seed %d", seed).isEqualTo(traces.get(0));
    }
  }

  /** The secret here is how long the user's own draws take. */
  @ParameterizedTest
  @CsvSource({
    "ring, false",
    "rotated, false",
    "divisible, false",
    "ring, true",
    "rotated, true",
    "divisible, true"
  })
  void noMessageWaitsOnALocalDraw(String name, boolean noiseAlone) {
    Mechanism mechanism =
        Map.of("ring", Mechanism.ring(), "rotated", Mechanism.rotated())
            .getOrDefault(name, Mechanism.divisible());
    Query.Builder query =
        noiseAlone ? Query.noise(3, 1) : Query.sum("x", Bounds.of(0, 1), Missing.skip());
    Request request =
        request(query.mechanism(mechanism).epsilon(Epsilon.of(1)).build(), Security.PASSIVE);
    List<Worker> workers = new ArrayList<>();
    assertThat(trace(request, RandomQueries.Cells.HARD, workers::add))
        .isEqualTo(trace(request, RandomQueries.Cells.SAME, workers::add));
    // Under rotation a contributor's pieces have a job of their own, and hold its tails.
    assertThat(workers.get(0).tasks).isEqualTo(name.equals("rotated") && !noiseAlone ? 4 : 2);
  }

  @Test
  void aSpeedThatIsLearntFromTheDataOrAnOverrunIsCaught() {
    Request request =
        request(
            Query.sum("x", Bounds.of(0, 1), Missing.skip()).epsilon(Epsilon.of(1)).build(),
            Security.PASSIVE);
    List<String> usual = trace(request, RandomQueries.Cells.SAME, worker -> {});
    assertThat(
            trace(
                request,
                RandomQueries.Cells.HARD,
                worker -> worker.nanosOfALook *= worker.secretMillis))
        .isNotEqualTo(usual);
    assertThat(trace(request, RandomQueries.Cells.HARD, worker -> worker.secretMillis *= 10))
        .isNotEqualTo(usual);
  }

  @Test
  void anOverrunDoublesTheTimeAndTellsTheOwnerWhileHeartbeatsGoOn() {
    // Each of three chores takes just over 1 ms in its rehearsal, so the job gets 15 + 10 ms.
    long onTime = releaseTime(23, 0);
    assertThat(releaseTime(1, 0)).isEqualTo(onTime);
    assertThat(List.of(releaseTime(26, 1), releaseTime(49, 1))).containsOnly(onTime + 25);
    assertThat(releaseTime(51, 1)).isEqualTo(onTime + 75);
    // Longer than the silence after which the server would go on without the user.
    assertThat(releaseTime(30_000, 1)).isEqualTo(onTime + 25 * 2047);
  }

  @Test
  void aRetryWaitsForTheTimeOfTheAttemptThatWasCancelled() {
    Set<Long> times = new HashSet<>();
    for (long secretMillis : new long[] {1, 800}) {
      World world = new World(2, 1);
      Worker worker = new Worker();
      worker.secretMillis = secretMillis;
      worker.nanosOfALook = 100_000_000;
      worker.attach(world);
      ScriptedServer server = new ScriptedServer(world.startAll());
      server.send(server.attempt(SUM), new Message.Close(false));
      worker.secretMillis = 1;
      server.attempt(SUM);
      while (server.heard.stream()
          .noneMatch(one -> one.from().number() == 1 && one.message() instanceof Message.Report)) {
        world.at(world.now + 1, () -> {});
        world.runFor(1);
      }
      times.add(world.now);
      assertThat(world.userStores.get(1).spent()).isEqualByComparingTo("10");
    }
    assertThat(times).singleElement().satisfies(time -> assertThat(time).isGreaterThan(900));
  }

  @Test
  void aCallersDataThatFailsIsRefusedAtTheJobsTimeAndQuotesNothing() {
    World world = new World(2, 1);
    new Worker().attach(world);
    world.data =
        user ->
            new UserData() {
              @Override
              public long rows() {
                return 1;
              }

              @Override
              public Tally tally(Statistic statistic) {
                if (user == 1) {
                  throw new IllegalStateException("a secret cell");
                }
                return UserData.of("v", 1).tally(statistic);
              }
            };
    world.startAll().submit(SUM);
    world.runFor(24);
    assertThat(world.log)
        .anyMatch(line -> line.contains("reporting"))
        .noneMatch(line -> line.contains("refused"));
    world.runFor(1000);
    assertThat(((Outcome.Failed) world.outcomes.get(0)).message())
        .contains("does not have the query's columns");
    assertThat(world.log).noneMatch(line -> line.contains("secret"));
  }

  private static long releaseTime(long secretMillis, int overruns) {
    World world = new World(2, 1);
    Worker worker = new Worker();
    worker.secretMillis = secretMillis;
    worker.attach(world);
    long[] time = {0};
    world.onServerWrites(
        (method, arguments, write) -> {
          write.run();
          time[0] = world.now;
        });
    world.assertRight(world.startAll().release(SUM));
    assertThat(worker.overruns).isEqualTo(overruns);
    assertThat(world.log).filteredOn(line -> line.contains("overran")).hasSize(overruns);
    return time[0];
  }

  /** Keeps at most the key with the fewest groups, so that the circuits are quick. */
  private static Select smaller(Select select) {
    List<Expression> groups =
        select.groups().stream().filter(key -> key.text().equals("b")).toList();
    return RandomQueries.select(
        select.unit(), select.where(), groups, List.of(select.outputs().get(0).value()));
  }

  private static Request request(Query query, Security security) {
    return Request.of("r", query).withSecurity(security);
  }

  /** Returns the time, the ends and the size of every packet, and then the log. */
  private static List<String> trace(
      Request request, RandomQueries.Cells kind, Consumer<Worker> fault) {
    boolean people = request.query().statistic().unit().protectsPeople();
    boolean easy = kind == RandomQueries.Cells.SAME;
    World world = new World(2, 1);
    world.sinks = true;
    world.data =
        user -> RandomQueries.load(new RandomQueries(1).rows(kind, people && easy ? 1 : ROWS));
    world.policies =
        user ->
            Policy.offering(
                    new Schema(
                        RandomQueries.SCHEMA.stream()
                            .map(column -> column.withKeys(List.of()))
                            .toList(),
                        people ? "id" : ""),
                    BigDecimal.TEN)
                .withRowCap(ROWS);
    Worker worker = new Worker();
    worker.secretMillis = easy ? 1 : 15;
    fault.accept(worker);
    worker.attach(world);
    List<String> trace = new ArrayList<>();
    world.passes =
        (from, packet) ->
            trace.add(world.now + " " + from + " " + packet.to() + " " + packet.bytes().length);
    assertThat(world.startAll().run(request))
        .isInstanceOfAny(Outcome.Released.class, Outcome.NoiseMade.class);
    trace.addAll(world.log);
    return trace;
  }
}
