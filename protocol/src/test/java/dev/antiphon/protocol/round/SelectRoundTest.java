package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded rounds of SQL, which have several parts and may protect people. */
class SelectRoundTest {
  private static final Expression V = Expression.leaf(Operator.COLUMN, "v");
  private static final Expression G = Expression.leaf(Operator.COLUMN, "g");
  private static final PrivacyUnit PERSON = new PrivacyUnit("id", 2);
  private static final List<ColumnSchema> COLUMNS =
      List.of(
          new ColumnSchema("v", Column.Type.NUMBER, false, Bounds.of(0, 16), List.of()),
          new ColumnSchema("g", Column.Type.TEXT, false, null, List.of("a", "b")),
          new ColumnSchema("id", Column.Type.TEXT, false, null, List.of()));

  /** The answers for group b of three users with {@link #rows} of 200 people, and their margins. */
  private static final Map<String, double[]> EXACT =
      Map.of(
          "COUNT",
          new double[] {600, 4},
          "SUM",
          new double[] {3900, 60},
          "AVG",
          new double[] {6.5, 0.1},
          "VAR_POP",
          new double[] {0, 1},
          "MEDIAN",
          new double[] {6.5, 0.5});

  /** A count, a staircase and an hourglass: three circuits. */
  private static final Query MIXED =
      query(PERSON, Mechanism.ring(), "MEDIAN", "VAR_POP", "AVG", "SUM", "COUNT");

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void severalCircuitsCrossALossyReorderingNetwork(int seed) {
    World world = world(seed);
    world.loss = 0.15;
    world.duplication = 0.1;
    world.jitter = 40;
    assertRight(world.startAll().release(Request.of("r", MIXED).withCollusion(seed - 1)));
    assertThat(world.party(1).traffic().resent()).isPositive();
    assertThat(world.userStores.get(1).spent()).isEqualByComparingTo("30");
  }

  @Test
  void rotatedAndDivisibleAnswerWhatTheyCanAndRefuseTheRest() {
    World world = world(4).startAll();
    for (PrivacyUnit unit : List.of(PERSON, PrivacyUnit.ROW)) {
      assertRight(
          world.release(
              Request.of(
                  "r" + unit.maxRows(),
                  query(unit, Mechanism.rotated(), "COUNT", "SUM", "MEDIAN"))));
      assertRight(
          world.release(
              Request.of("d" + unit.maxRows(), query(unit, Mechanism.divisible(), "SUM"))));
    }
    assertThatThrownBy(() -> query(PERSON, Mechanism.rotated(), "AVG"))
        .hasMessageContaining("ring");
    assertThatThrownBy(() -> query(PERSON, Mechanism.divisible(), "MEDIAN"))
        .hasMessageContaining("ring or rotated");
  }

  @Test
  void aCommittedRoundFinishesAfterEveryoneRestarts() {
    World world = world(5);
    world.onServerWrites(
        (method, arguments, write) -> {
          write.run();
          if (method.equals("commit")) {
            throw new World.Crash();
          }
        });
    world.startAll().submit(Request.of("r", MIXED));
    world.runFor(60_000);
    assertThat(world.serverStore.release("r")).isEmpty();
    IntStream.rangeClosed(1, 3).forEach(world::kill);
    world.data = user -> UserData.empty();
    world.startAll().runFor(60_000);
    assertRight(world.serverStore.release("r").orElseThrow());
    assertThat(world.userStores.get(1).spent()).isEqualByComparingTo("30");
  }

  @Test
  void noiseMadeAheadServesEveryCircuitAndIsUsedOnce() {
    World world = world(6).startAll();
    List<Release> releases =
        IntStream.range(0, 4)
            .mapToObj(i -> world.release(Request.of("r" + i, MIXED).withAhead(64)))
            .toList();
    releases.forEach(SelectRoundTest::assertRight);
    assertThat(releases.get(1).bytes()).isLessThan(releases.get(0).bytes() / 10);
    for (String column : List.of("SUM", "VAR_POP")) {
      assertThat(releases)
          .extracting(release -> release.result().table().cell(1, column).interval())
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void noMessageShowsARowCountWherePeopleAreProtected() {
    Query sums = query(PERSON, Mechanism.ring(), "AVG");
    assertThat(sizes(sums, 0)).isEqualTo(sizes(sums, 40_000));
    // The same comparison does see the count of a query that publishes it.
    Query ofRows = query(PrivacyUnit.ROW, Mechanism.ring(), "AVG");
    assertThat(sizes(ofRows, 0)).isNotEqualTo(sizes(ofRows, 40_000));
  }

  @Test
  void aPolicyAnswersOnlyItsOwnUnitAndItsOwnPersonColumn() {
    for (String person : List.of("", "g")) {
      World world = world(8);
      world.policies =
          user -> Policy.offering(new Schema(COLUMNS, person), BigDecimal.valueOf(100));
      PrivacyUnit other = person.isEmpty() ? new PrivacyUnit("g", 1) : PrivacyUnit.ROW;
      for (PrivacyUnit unit : List.of(PERSON, other)) {
        Outcome outcome =
            world
                .startAll()
                .run(Request.of("r" + unit.maxRows(), query(unit, Mechanism.ring(), "COUNT")));
        assertThat(((Outcome.Failed) outcome).reason()).isEqualTo(Outcome.Reason.REFUSED);
        assertThat(((Outcome.Failed) outcome).message()).contains("person column");
      }
      assertThat(world.userStores.get(1).spent()).isZero();
    }
  }

  /** Returns the sender, the receiver and the size of every packet, and then the log. */
  private static List<String> sizes(Query query, int peopleAtUserOne) {
    World world = world(7);
    world.data = user -> rows(user == 1 ? peopleAtUserOne : 200);
    world.policies =
        user ->
            Policy.offering(
                new Schema(COLUMNS, query.statistic().unit().person()), BigDecimal.valueOf(100));
    assertThat(world.startAll().release(Request.of("r", query)).participants()).hasSize(3);
    return Stream.concat(
            world.sent.stream()
                .map(
                    one ->
                        one.from() + " " + one.packet().to() + " " + one.packet().bytes().length),
            world.log.stream())
        .toList();
  }

  private static void assertRight(Release release) {
    ResultTable table = release.result().table();
    for (String column : table.columns()) {
      assertThat(table.cell(1, column).number())
          .as(column)
          .isCloseTo(EXACT.get(column)[0], within(EXACT.get(column)[1]));
    }
    assertThat(release.result().rows())
        .isEqualTo(table.unit().protectsPeople() ? Result.SECRET_ROWS : 1200);
    assertThat(Release.fromJson(release.toJson())).isEqualTo(release);
  }

  private static World world(int seed) {
    World world = new World(3, seed);
    world.data = user -> rows(200);
    return world;
  }

  /** Each person has a row in each group. */
  private static UserData rows(int people) {
    return UserData.builder()
        .text(
            "id", IntStream.range(0, 2 * people).mapToObj(i -> "p" + i / 2).toArray(String[]::new))
        .text(
            "g",
            IntStream.range(0, 2 * people)
                .mapToObj(i -> i % 2 == 0 ? "a" : "b")
                .toArray(String[]::new))
        .numbers(
            "v", IntStream.range(0, 2 * people).mapToDouble(i -> i % 2 == 0 ? 12 : 6.5).toArray())
        .build();
  }

  private static Query query(PrivacyUnit unit, Mechanism mechanism, String... aggregates) {
    List<Select.Output> outputs =
        Stream.of(aggregates)
            .map(
                name ->
                    new Select.Output(
                        name,
                        new Expression(Operator.AGGREGATE, name, List.of(V, Expression.TRUE))))
            .toList();
    Select select =
        new Select(
            COLUMNS, outputs, Expression.TRUE, List.of(G), Expression.TRUE, List.of(), 2, unit, 16);
    return Query.of(select).epsilon(Epsilon.of(30)).mechanism(mechanism).build();
  }
}
