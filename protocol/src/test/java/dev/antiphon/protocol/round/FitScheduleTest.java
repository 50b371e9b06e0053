package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Frame;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.wire.Cbor;
import dev.antiphon.protocol.round.internal.wire.Message;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import dev.antiphon.protocol.totals.internal.FitPoint;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * Seeded lives of a fit under a {@link CheatingServer}, in active mode. It picks any round and any
 * share, repeats rounds among other users, swaps the model, and asks it as an ordinary query, while
 * users restart and their disks fail.
 */
class FitScheduleTest {
  private static final int SCHEDULES = Integer.getInteger("schedules", 1000) / 500;
  private static final Roster ROSTER = CheatingServer.roster(3);
  private static final PartyId TARGET = PartyId.user(3);

  @Test
  void aServerNeverReadsMoreThanTheOneChargeCovers() {
    double most = 0;
    for (int seed = 0; seed < SCHEDULES; seed++) {
      double read = readForEachCharge(seed, false);
      assertThat(read).as("seed %d", seed).isLessThanOrEqualTo(1);
      most = Math.max(most, read);
    }
    assertThat(most).isGreaterThan(0.6);
  }

  @Test
  void aLedgerThatForgetsTheRoundsIsCaught() {
    assertThat(readForEachCharge(0, true)).isGreaterThan(1);
  }

  private static double readForEachCharge(int seed, boolean planted) {
    Random random = new Random(seed * 0x9e3779b97f4a7c15L);
    Map<PartyId, HonestUser> users = new TreeMap<>();
    ROSTER
        .users()
        .forEach(
            id ->
                users.put(
                    id, new HonestUser(ROSTER, id, 0, 3, HonestUser.Variant.NONE, random, true)));
    users.values().forEach(user -> user.forgetsRounds = planted);
    CheatingServer server =
        new CheatingServer(ROSTER, Set.of(), (to, packet) -> users.get(to).receive(packet));

    for (int attempt = 0; attempt < 14; attempt++) {
      boolean ordinary = attempt > 0 && random.nextInt(8) == 0;
      String round =
          ordinary
              ? "r"
              : "r~" + List.of(1, 1, 2, 3, 4, 24, 25, 0).get(random.nextInt(attempt == 0 ? 1 : 8));
      // With the first user left out, other holders could open the same round again.
      List<PartyId> invited = ROSTER.users().subList(random.nextInt(4) / 3, 3);
      Terms terms =
          terms(
              invited,
              attempt > 0 && random.nextInt(8) == 0 ? 2 : 1,
              ordinary ? 0 : List.of(100, 300, 300, 450).get(random.nextInt(4)));
      CheatingServer.Call call = server.call(random.nextLong(), invited, round);
      invited.forEach(user -> call.propose(user, terms));
      Set<String> offered =
          invited.stream()
              .limit(2)
              .map(user -> lastStock(server, user))
              .collect(Collectors.toSet());
      invited.forEach(user -> call.start(user, offered.size() == 1 && !offered.contains("")));
      if (random.nextInt(5) == 0) {
        users.get(TARGET).mishap =
            HonestUser.Mishap.values()[random.nextInt(HonestUser.Mishap.values().length)];
        users.get(TARGET).writesToMishap = random.nextInt(2);
      }
      invited.forEach(user -> call.send(user, new Message.AllReady()));
      server.openAll(random.nextLong(), invited.subList(0, 1), round);
      if (random.nextInt(6) == 0) {
        users.get(TARGET).restart();
      }
    }
    assertThat(users.get(TARGET).charges()).isEqualTo(1);
    Collection<CheatingServer.Call> read = server.readableCalls(TARGET);
    assertThat(read).extracting(call -> call.round).isSubsetOf(RoundIds.ofFit("r"));
    return read.stream()
        .map(call -> call.proposed.get(TARGET).plan.price().muSquared().orElseThrow())
        .reduce(BigDecimal.ZERO, BigDecimal::add)
        .divide(HonestUser.UNIT.squared(), MathContext.DECIMAL64)
        .doubleValue();
  }

  private static String lastStock(CheatingServer server, PartyId user) {
    return server.heard(user, Message.Accept.class).stream()
        .map(Message.Accept::stock)
        .reduce("", (earlier, later) -> later);
  }

  /** A share of 0 makes it an ordinary query. */
  private static Terms terms(List<PartyId> invited, int bound, int share) {
    Frame frame =
        new Frame(
            List.of(
                new ColumnSchema("v", Column.Type.NUMBER, false, Bounds.of(0, bound), List.of())),
            Expression.TRUE,
            PrivacyUnit.ROW,
            false);
    Model model =
        new Model(
            frame,
            Family.LINEAR,
            Expression.leaf(Operator.COLUMN, "v"),
            Expression.ONE,
            Model.NO_OFFSET,
            List.of(),
            true,
            1);
    Query query = Query.of(model).epsilon(Epsilon.of(1)).delta(HonestUser.DELTA).build();
    Message.Proposal usual =
        CheatingSchedule.terms(
                ROSTER,
                Request.of("r", query).withSecurity(Security.ACTIVE).withCollusion(0).withAhead(40),
                invited)
            .proposal;
    FitPoint point =
        new FitPoint(
            List.of(0.0), List.of(1.0), 1, 1, new FitPoint.Limits(1 << 24, 1 << 24, 1, 1, 1));
    Message.Proposal proposal =
        new Message.Proposal(
            usual.query(),
            usual.participants(),
            usual.collusion(),
            usual.security(),
            1,
            usual.ahead(),
            usual.periodBits(),
            share == 0 ? null : Cbor.write(new FitRound(share, point, List.of())));
    return new Terms(proposal, TranslatedQuery.of(proposal).forUser(), ROSTER);
  }
}
