package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.CheatingServer.Call;
import dev.antiphon.protocol.round.HonestUser.Variant;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** No user is ever in more readable reports than it has paid for, whatever the server sends. */
class CheatingScheduleTest {
  private static final int SCHEDULES = Integer.getInteger("schedules", 1000);

  @Test
  void noUserIsReadMoreOftenThanItHasPaid() {
    int readTwice = 0;
    int erased = 0;
    for (long seed = 0; seed < SCHEDULES; seed++) {
      CheatingSchedule schedule = new CheatingSchedule(seed, Variant.NONE);
      assertThat(schedule.run()).as("seed %d", seed).isEmpty();
      for (Map.Entry<PartyId, HonestUser> user : schedule.users.entrySet()) {
        int reports = schedule.server.heard(user.getKey(), Message.Report.class).size();
        readTwice += reports > 1 && schedule.server.readable(user.getKey()) > 1 ? 1 : 0;
        erased += reports > user.getValue().charges() ? 1 : 0;
      }
    }
    assertThat(readTwice).as("users read twice, for two charges").isGreaterThan(SCHEDULES / 200);
    assertThat(erased).as("users that reported again for nothing").isGreaterThan(SCHEDULES / 20);
  }

  /** These run the circuit, so there are fewer. */
  @Test
  void norWhenTheChargesAreGaussian() {
    int paid = 0;
    for (long seed = 0; seed < SCHEDULES / 100; seed++) {
      CheatingSchedule schedule = new CheatingSchedule(seed, Variant.NONE, true);
      assertThat(schedule.run()).as("seed %d", seed).isEmpty();
      paid +=
          schedule.users.values().stream().anyMatch(user -> !user.gaussianAccounts().isEmpty())
              ? 1
              : 0;
    }
    assertThat(paid).as("schedules with a Gaussian charge").isGreaterThan(SCHEDULES / 400);
    assertThat(new CheatingSchedule(15, Variant.ACCEPTS_PASSIVE, true).run())
        .get()
        .asString()
        .contains("readable reports");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = "NONE|OLD_.*")
  void theSchedulesNoticeARuleThatIsTakenOut(Variant planted) {
    Optional<String> broken =
        LongStream.range(0, 1000)
            .mapToObj(seed -> new CheatingSchedule(seed, planted).run())
            .flatMap(Optional::stream)
            .findFirst();
    assertThat(broken).get().asString().contains("readable reports");
  }

  /** Each attempt is opened by its first holders, who are then left out of the next. */
  @ParameterizedTest
  @CsvSource({
    "PASSIVE, 0, 1, 12, 1",
    "PASSIVE, 1, 1, 6, 1",
    "PASSIVE, 2, 1, 4, 1",
    "ACTIVE, 0, 1, 1, 1",
    "ACTIVE, 1, 1, 1, 1",
    "ACTIVE, 2, 1, 1, 1",
    "ACTIVE, 2, 3, 3, 3"
  })
  void openingThroughOtherHoldersGivesFreeSumsOnlyInPassiveMode(
      Security mode, int collusion, int maxCharges, int readable, int charges) {
    Roster roster = CheatingServer.roster(13);
    Map<PartyId, HonestUser> users = new HashMap<>();
    Variant variant = mode == Security.ACTIVE ? Variant.NONE : Variant.ACCEPTS_PASSIVE;
    Random random = new Random(1);
    roster
        .users()
        .forEach(id -> users.put(id, new HonestUser(roster, id, collusion, 20, variant, random)));
    CheatingServer server =
        new CheatingServer(roster, Set.of(), (to, packet) -> users.get(to).receive(packet));
    Request request =
        Request.of(CheatingServer.ROUND, CheatingSchedule.QUERY)
            .withSecurity(mode)
            .withCollusion(collusion)
            .withMaxCharges(maxCharges);
    for (int first = 0; 13 - first > Math.max(1, collusion); first += collusion + 1) {
      List<PartyId> left = roster.users().subList(first, 13);
      Terms terms = CheatingSchedule.terms(roster, request, left);
      Call call = server.call(first, left);
      left.forEach(user -> call.propose(user, terms));
      left.forEach(user -> call.start(user, false));
      if (terms.waitsForAll()) {
        left.forEach(user -> call.send(user, new Message.AllReady()));
      }
      left.subList(0, collusion + 1)
          .forEach(user -> call.send(user, new Message.Open(call.attempt())));
    }
    assertThat(server.readable(PartyId.user(13))).isEqualTo(readable);
    assertThat(users.get(PartyId.user(13)).charges()).isEqualTo(charges);
  }
}
