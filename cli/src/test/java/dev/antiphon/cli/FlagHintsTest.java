package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchIllegalArgumentException;

import dev.antiphon.node.sql.Formula;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.UserMachine;
import dev.antiphon.protocol.round.UserStore;
import java.math.BigDecimal;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Every message here comes from the library, so rewording one fails until its hint follows. */
class FlagHintsTest {
  private static final Epsilon ONE = Epsilon.of(1);
  private static final Query SUM = Query.sum("x", Bounds.of(0, 1)).epsilon(ONE).build();

  private record Problem(String hint, Supplier<String> message) {
    @Override
    public String toString() {
      return hint;
    }
  }

  static final List<Problem> PROBLEMS =
      List.of(
          new Problem("give --bounds cost=LO:HI", () -> error(sql("SELECT SUM(cost) FROM data"))),
          new Problem(
              "give --keys ward=A,B", () -> error(sql("SELECT COUNT(*) FROM data GROUP BY ward"))),
          new Problem(
              "give --bounds y=LO:HI, or --keys y=A,B",
              () -> error(SqlQuery.of(Formula.model("y ~ 1"), ONE))),
          new Problem(
              "give --keys, or --bounds",
              () -> error(sql("SELECT COUNT(*) FROM data GROUP BY FLOOR(age / 10)"))),
          new Problem(
              "name it with --person, or give --keys",
              () -> error(sql("SELECT COUNT(DISTINCT id) FROM data"))),
          new Problem(
              "give --person id",
              () -> error(sql("SELECT COUNT(*) FROM (SELECT id FROM data GROUP BY id)"))),
          new Problem(
              "use --exact-case",
              () ->
                  error(
                      sql("SELECT COUNT(*) FROM data GROUP BY ward")
                          .withKeys("ward", List.of("east", "East")))),
          new Problem(
              "leave out --person",
              () -> objection("", sql("SELECT COUNT(*) FROM data").withPerson("id", 1).compile())),
          new Problem("use sql with --person id --max-rows N", () -> objection("id", SUM)),
          new Problem("use --missing NUMBER or --missing skip", () -> objection("", SUM)),
          new Problem("use --missing NUMBER or --missing skip", FlagHintsTest::sumOverGaps),
          new Problem(
              "use --security active", () -> new ActiveUsers().failure(Request.of("r", SUM))),
          new Problem(
              "give --delta, such as 1e-6",
              () ->
                  catchIllegalArgumentException(
                          Query.l2Vector(ColumnNames.of(List.of("x")), 1).epsilon(ONE)::build)
                      .getMessage()),
          new Problem("leave out --delta", FlagHintsTest::deltaWithNoPart),
          new Problem("give --id r7 --max-charges 2", FlagHintsTest::retryOfAPaidRound));

  @ParameterizedTest
  @FieldSource("PROBLEMS")
  void aRealProblemGetsItsHintAndNoOther(Problem problem) {
    String message = problem.message().get();

    assertThat(FlagHints.added(message)).isEqualTo(message + " (" + problem.hint() + ")");
  }

  @Test
  void everyHintHasAProblemHere() {
    assertThat(PROBLEMS.stream().map(Problem::hint).distinct()).hasSameSizeAs(FlagHints.HINTS);
  }

  @Test
  void aProblemThatNoFlagMendsGetsNoHint() {
    String message = error(sql("SELECT 1 FROM data"));

    assertThat(FlagHints.added(message)).isEqualTo(message);
  }

  private static SqlQuery sql(String text) {
    return SqlQuery.of(text, ONE);
  }

  private static String error(SqlQuery query) {
    return catchIllegalArgumentException(query::compile).getMessage();
  }

  private static String objection(String person, Query query) {
    List<ColumnSchema> columns =
        List.of(
            ColumnSchema.of(new Column("id", Column.Type.TEXT, false)),
            ColumnSchema.of(new Column("x", Column.Type.NUMBER, true)));
    return Policy.offering(new Schema(columns, person), BigDecimal.TEN)
        .objection(query.statistic(), BigDecimal.ONE, 2, 1)
        .orElseThrow();
  }

  private static String sumOverGaps() {
    UserData data = UserData.builder().numbersWithGaps("x", 1, Double.NaN).build();
    return catchIllegalArgumentException(() -> data.tally(SUM.statistic())).getMessage();
  }

  private static String deltaWithNoPart() {
    Query gaussian = Query.of(SUM.statistic()).epsilon(ONE).delta(Delta.of("1e-6")).build();
    return new ActiveUsers().failure(Request.of("r", gaussian).withSecurity(Security.ACTIVE));
  }

  private static String retryOfAPaidRound() {
    Request request =
        Request.of("r7", SUM).withSecurity(Security.ACTIVE).withCollusion(1).withMinUsers(3);
    ActiveUsers users = new ActiveUsers();
    users.cutOffOncePaid = true;
    users.failure(request);
    users.cutOffOncePaid = false;
    return users.failure(request);
  }

  /** A server and three users who require active security, in memory and on a virtual clock. */
  private static final class ActiveUsers {
    private static final long PATIENCE_MILLIS = 3_600_000;

    /** Whether a user's packets are lost from the moment that it is charged. */
    boolean cutOffOncePaid;

    private final ServerMachine server;
    private final List<Party> parties = new ArrayList<>();
    private final Map<Party, UserStore> ledgers = new HashMap<>();
    private final Deque<Packet> inFlight = new ArrayDeque<>();
    private final Deque<Outcome> outcomes = new ArrayDeque<>();
    private long now;

    ActiveUsers() {
      SecureRandom random = new SecureRandom();
      Identity own = Identity.generate(random);
      List<Identity> users = Stream.generate(() -> Identity.generate(random)).limit(3).toList();
      Roster roster = Roster.of(own, users);
      server = ServerMachine.builder(roster, own, outcomes::add).build();
      parties.add(server);
      for (Identity identity : users) {
        UserStore ledger = UserStore.inMemory();
        Party user =
            UserMachine.builder(roster, identity, UserData.of("x", 1))
                .policy(
                    Policy.of(SUM.statistic().columns(), BigDecimal.TEN)
                        .withMinCollusion(1)
                        .withSecurity(Security.ACTIVE))
                .store(ledger)
                .build();
        parties.add(user);
        ledgers.put(user, ledger);
      }
    }

    String failure(Request request) {
      send(server, server.submit(request, now));
      while (outcomes.isEmpty()) {
        if (inFlight.isEmpty()) {
          now = Math.max(now, parties.stream().mapToLong(Party::nextTick).min().orElseThrow());
          assertThat(now).as("the time with no outcome").isLessThan(PATIENCE_MILLIS);
          parties.forEach(party -> send(party, party.tick(now)));
        } else {
          Packet packet = inFlight.remove();
          Party to = parties.get(packet.to().number());
          send(to, to.receive(packet.bytes(), now));
        }
      }
      return ((Outcome.Failed) outcomes.remove()).message();
    }

    private void send(Party from, List<Packet> packets) {
      if (!cutOffOncePaid || from == server || ledgers.get(from).spent().signum() == 0) {
        inFlight.addAll(packets);
      }
    }
  }
}
