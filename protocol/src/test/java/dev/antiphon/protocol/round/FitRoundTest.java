package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.fit.internal.Cohort;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded fits by the real machines, as one query. */
class FitRoundTest {
  private static final Cohort COHORT = new Cohort(Family.LINEAR);

  static {
    COHORT.people = 400;
    COHORT.unit = PrivacyUnit.ROW;
  }

  private static final Request REQUEST = Request.of("fit", COHORT.query(10));

  private final World world = new World(2, 1);
  private final List<Inquiry> approved = new ArrayList<>();

  FitRoundTest() {
    world.keepsPackets = false;
    world.data = user -> COHORT.draw(new Random(user));
    world.policies =
        user ->
            Policy.offering(Schema.of(COHORT.model().frame().schema()), BigDecimal.valueOf(20))
                .withGaussianBudget(BigDecimal.valueOf(11), Delta.of("1e-6"));
    world.owners =
        user ->
            new DataOwner() {
              @Override
              public boolean useConsent(Inquiry inquiry) {
                return approved.add(inquiry);
              }
            };
  }

  @Test
  void itIsOneApprovalAndOneChargeHoweverOftenItIsSent() {
    Release release = world.startAll().release(REQUEST);

    assertOneRightFit(release);
    assertThat(world.outcomes).hasSize(1);
    assertThat(world.userStores.get(1).entry("fit").orElseThrow().released()).isTrue();
    assertThat(world.run(REQUEST)).isEqualTo(new Outcome.Released(release, true));
    assertThat(Release.fromJson(release.toJson())).isEqualTo(release);
    assertThat(((Outcome.Failed) world.run(Request.of("second", REQUEST.query()))).message())
        .contains("Gaussian budget");
    assertThatThrownBy(() -> world.submit(Request.of("fit", COHORT.query(9))))
        .hasMessageContaining("another query's");
  }

  /** The server dies on either side of a write, again and again. */
  @Test
  void itGoesOnAfterCrashesOfTheServer() {
    int[] writes = {0};
    world.onServerWrites(
        (method, arguments, write) -> {
          if (++writes[0] % 7 == 0) {
            throw new World.Crash();
          }
          write.run();
          if (writes[0] % 7 == 3) {
            throw new World.Crash();
          }
        });
    for (int starts = 0; starts < 20 && world.serverStore.release("fit").isEmpty(); starts++) {
      world.startAll().step(0, server -> ((ServerMachine) server).submit(REQUEST, world.now));
      world.runFor(60_000);
    }

    assertThat(writes[0]).isGreaterThan(14);
    assertOneRightFit(world.serverStore.release("fit").orElseThrow());
  }

  @ParameterizedTest
  @EnumSource
  void itWaitsForAUserThatCrashesAndGoesOnWithItsNewRows(Security mode) {
    world.userStores.set(
        2,
        Spies.onWrites(
            UserStore.class,
            UserStore.inMemory(),
            (method, arguments, write) -> {
              write.run();
              if (arguments[0] instanceof LedgerEntry entry
                  && entry.round().equals("fit~3")
                  && world.outcomes.isEmpty()) {
                throw new World.Crash();
              }
            }));
    Request request = REQUEST.withSecurity(mode);

    Outcome.Waiting waiting = (Outcome.Waiting) world.startAll().run(request);

    assertThat(waiting.id()).isEqualTo("fit");
    assertThat(waiting.holders()).containsExactly("user-2");
    assertOneRightFit(world.startAll().release(request));
    assertThat(world.log).filteredOn(line -> line.contains("goes on with the rows")).hasSize(1);
  }

  @Test
  void aReloadLeavesItItsRows() {
    world.startAll().submit(REQUEST);
    while (world.serverStore.release("fit~1").isEmpty()) {
      world.runFor(1);
    }
    ((UserMachine) world.party(1)).reload(UserData.empty(), world.policies.apply(1), () -> {});
    world.runFor(60_000);

    assertOneRightFit(world.serverStore.release("fit").orElseThrow());
  }

  /** Below the full collusion bound, an active report that may be readable is never sent again. */
  @Test
  void aRoundWhoseReportsMayBeReadableIsGivenUp() {
    boolean[] cut = {false};
    world.onServerWrites(
        (method, arguments, write) -> {
          if (arguments[0].equals("fit~2") && !cut[0]) {
            cut[0] = true;
            throw new World.Crash();
          }
          write.run();
        });
    Policy policy = world.policies.apply(1).withMinCollusion(0);
    world.policies = user -> policy;
    Request request = REQUEST.withSecurity(Security.ACTIVE).withCollusion(0);
    world.startAll().submit(request);
    world.runFor(60_000);

    assertOneRightFit(world.startAll().release(request));
    assertThat(world.serverStore.release("fit~2")).isEmpty();
  }

  private void assertOneRightFit(Release release) {
    ModelFit fit = release.result().fit();
    assertThat(fit.warnings()).isEmpty();
    assertThat(fit.used()).isCloseTo(800, within(40L));
    assertThat(fit.coefficient("age").estimate()).isCloseTo(0.02, within(0.012));
    assertThat(approved).extracting(Inquiry::round).containsExactly("fit", "fit");
    BigDecimal whole = REQUEST.query().mu().orElseThrow().squared();
    for (UserStore store : world.userStores.subList(1, 3)) {
      assertThat(store.gaussianAccounts().get(0).spentMuSquared()).isEqualByComparingTo(whole);
      assertThat(
              RoundIds.ofFit("fit").stream()
                  .flatMap(round -> store.entry(round).stream())
                  .map(LedgerEntry::muSquared)
                  .reduce(BigDecimal.ZERO, BigDecimal::add))
          .isEqualByComparingTo(whole);
    }
  }
}
