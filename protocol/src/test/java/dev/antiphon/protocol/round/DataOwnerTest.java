package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.DataOwner.Consent;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DataOwnerTest {
  /** Approves by hand whatever ada asks, and lets the rest through. */
  private static final class Desk implements DataOwner {
    final Map<String, Consent> answers = new HashMap<>();
    final List<String> heard = new ArrayList<>();
    boolean paused;

    @Override
    public boolean isPaused() {
      return paused;
    }

    @Override
    public Consent consent(Inquiry inquiry) {
      return answers.computeIfAbsent(
          inquiry.round(), id -> inquiry.analyst().equals("ada") ? Consent.AWAITED : Consent.GIVEN);
    }

    @Override
    public boolean useConsent(Inquiry inquiry) {
      heard.add("used " + inquiry.round());
      return answers.remove(inquiry.round(), Consent.GIVEN);
    }

    @Override
    public List<String> undecided() {
      return answers.keySet().stream().filter(id -> answers.get(id) == Consent.AWAITED).toList();
    }

    @Override
    public void onRefused(Inquiry inquiry, String reason) {
      heard.add(inquiry.analyst() + " refused: " + reason);
    }

    @Override
    public void onUnused(Inquiry inquiry) {
      heard.add("unused " + inquiry.round());
    }
  }

  private final World world = new World(3, 1);
  private final List<Desk> desks = List.of(new Desk(), new Desk(), new Desk(), new Desk());

  DataOwnerTest() {
    world.owners = desks::get;
  }

  private static Request sum(String id, String analyst) {
    return Request.of(id, World.sum(Mechanism.divisible(), "10")).withAnalyst(analyst);
  }

  private Outcome after(Runnable action) {
    action.run();
    world.runFor(2000);
    return world.outcomes.get(world.outcomes.size() - 1);
  }

  private void answer(int user, DataOwner.Consent consent) {
    desks.get(user).answers.put("a", consent);
  }

  @Test
  void aQueryWaitsForEveryOwnerWhileOthersGoOn() {
    world.startAll();
    Outcome.Waiting waiting = (Outcome.Waiting) after(() -> world.submit(sum("a", "ada")));
    assertThat(waiting.approvers()).containsExactly("user-1", "user-2", "user-3");
    assertThat(after(() -> world.submit(sum("b", "bob")))).isInstanceOf(Outcome.Released.class);

    after(() -> answer(1, DataOwner.Consent.GIVEN));
    after(() -> answer(3, DataOwner.Consent.DENIED));
    waiting = (Outcome.Waiting) after(() -> world.submit(sum("a", "ada")));
    assertThat(waiting.approvers()).containsExactly("user-2");
    assertThat(world.userStores.get(1).entry("a")).isEmpty();

    Outcome last = after(() -> answer(2, DataOwner.Consent.GIVEN));
    Release release = ((Outcome.Released) last).release();
    world.assertRight(release);
    assertThat(release.refusals())
        .containsExactly(new Refusal("user-3", "its owner denied the query"));
    assertThat(desks.get(1).heard).containsOnlyOnce("used a");
    assertThat(world.userStores.get(3).entry("a")).isEmpty();
  }

  @Test
  void anApprovalThatIsWithdrawnBeforeTheChargeCostsNothing() {
    world.beforeStep = party -> desks.get(2).answers.replace("a", DataOwner.Consent.DENIED);
    Release release = world.startAll().release(sum("a", "bob"));
    assertThat(release.refusals())
        .containsExactly(new Refusal("user-2", "its owner has withdrawn the approval"));
    assertThat(world.userStores.get(2).spent()).isZero();
    assertThat(desks.get(1).heard).containsOnlyOnce("used a");
  }

  @Test
  void aPausedUserRefusesAndEveryOwnerHearsOfIt() {
    desks.get(1).paused = true;
    Outcome outcome = world.startAll().run(sum("a", "b\nob").withMinUsers(3));
    assertThat(((Outcome.Failed) outcome).message()).contains("its owner has paused it");
    assertThat(desks.get(1).heard).containsExactly("b?ob refused: its owner has paused it");
    assertThat(desks.get(2).heard).containsExactly("unused a");
  }

  @Test
  void theStoreGetsWhatWasAskedWithTheChargeAndThenTheRelease() {
    List<Object> kept = new ArrayList<>();
    Spies.Write spy =
        (method, arguments, write) -> {
          kept.addAll(List.of(arguments).subList(1, arguments.length));
          write.run();
        };
    world.userStores.set(3, Spies.onWrites(UserStore.class, UserStore.inMemory(), spy));
    Release release = world.startAll().release(sum("a", "bob"));
    assertThat(kept)
        .containsExactly(
            new Inquiry(
                    "a",
                    release.fingerprint(),
                    "bob",
                    "sum of v, clamped to [0, 1]",
                    List.of("protects rows", "mechanism divisible"),
                    release.result().epsilon().value())
                .with(new Inquiry.Circumstances(Security.PASSIVE, release.participants(), "")),
            release.toJson());
  }

  @ParameterizedTest
  @EnumSource(Security.class)
  void anAnalystWhoCannotPayCostsTheUsersNothing(Security mode) {
    ServerStore memory = ServerStore.inMemory();
    world.serverStore =
        new ServerStore() {
          @Override
          public Optional<String> chargeAnalyst(Request request, String fingerprint) {
            return Optional.of(request.analyst() + " is out of budget");
          }

          @Override
          public void commit(String round, byte[] record) {
            memory.commit(round, record);
          }

          @Override
          public List<byte[]> commits() {
            return memory.commits();
          }

          @Override
          public void publish(Release release) {
            memory.publish(release);
          }

          @Override
          public Optional<Release> release(String round) {
            return memory.release(round);
          }
        };
    Outcome.Failed failed =
        (Outcome.Failed) world.startAll().run(sum("a", "bob").withSecurity(mode));
    assertThat(failed.message()).isEqualTo("bob is out of budget");
    assertThat(world.userStores.get(1).spent()).isZero();
  }

  @Test
  void aSummaryHasTheBudgetLeft() {
    world.policies = user -> Policy.offering(Schema.NONE, BigDecimal.TEN).withMinCollusion(1);
    world.userStores.get(2).put(new LedgerEntry("old", "", BigDecimal.ONE, true));
    desks.get(2).paused = true;
    Map<PartyId, PolicySummary> all = new HashMap<>();
    world.startAll().step(0, server -> ((ServerMachine) server).describe(Set.of(), all::putAll, 0));
    world.runFor(1000);
    assertThat(all.get(new PartyId(2)))
        .isEqualTo(
            new PolicySummary(
                Schema.NONE,
                BigDecimal.TEN,
                new BigDecimal(9),
                null,
                2,
                1,
                Security.PASSIVE,
                false,
                true));
  }
}
