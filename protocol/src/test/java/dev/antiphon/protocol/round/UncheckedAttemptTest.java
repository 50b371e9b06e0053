package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Payload;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Active attempts that end before their checks, and whom a user blames for what. */
class UncheckedAttemptTest {
  private static final Request ACTIVE =
      Request.of("r", World.sum(Mechanism.divisible(), "1")).withSecurity(Security.ACTIVE);

  private final World world = new World(2, 1);
  private int counted;

  /** The first user ends every attempt as the script says, where it should send its seed. */
  private void cheat(Consumer<Conversation> script) {
    world.settings = (user, builder) -> builder.onUncheckedAttempt(() -> counted++);
    world.replace(
        1,
        new ScriptedUser(
            world,
            (message, links) -> {
              if (message instanceof Message.Start) {
                script.accept(links);
              }
            }));
    world.startAll();
  }

  private String failure() {
    int before = world.outcomes.size();
    world.submit(ACTIVE);
    world.runFor(100);
    return ((Outcome.Failed) world.outcomes.get(before)).message();
  }

  @ParameterizedTest
  @ValueSource(strings = {"garbage", "short seed", "refusal"})
  void eachIsCountedAndLoggedOnceHoweverItEnds(String ending) {
    cheat(
        links -> {
          switch (ending) {
            case "garbage" -> links.send(PartyId.user(2), new Payload(false, new byte[] {1}));
            case "short seed" ->
                links.send(PartyId.user(2), new Message.Seed(new byte[3]).encode());
            default -> links.send(PartyId.SERVER, new Message.Refuse("no", false).encode());
          }
        });
    assertThat(failure())
        .contains(
            ending.equals("refusal") ? "user-1 refused" : "a message from user-1 does not fit");
    assertThat(counted).isEqualTo(1);
    assertThat(world.log).filteredOn(line -> line.endsWith("ended before its checks")).hasSize(1);
  }

  @Test
  void afterManyTheUserWaitsLongerAndLongerAndThenForgives() {
    cheat(links -> links.send(PartyId.user(2), new Payload(false, new byte[] {1})));
    IntStream.range(0, 33).forEach(free -> assertThat(failure()).contains("does not fit"));
    for (int seconds : new int[] {1, 2, 4}) {
      assertThat(failure()).contains("so it waits " + seconds + " s");
      sleep(1000 * seconds);
      assertThat(failure()).contains("does not fit");
    }
    assertThat(counted).isEqualTo(36);
    sleep(6 * 600_000);
    assertThat(List.of(failure(), failure())).allMatch(message -> message.contains("does not fit"));
  }

  @Test
  void aUsersOwnErrorBlamesNobodyElseAndQuotesNothing() {
    world.settings = (user, builder) -> builder.onUncheckedAttempt(() -> counted++);
    world.owners =
        user ->
            new DataOwner() {
              @Override
              public boolean useConsent(Inquiry inquiry) {
                throw new IllegalArgumentException("a secret");
              }
            };
    world.startAll();
    assertThat(failure()).contains("an error of its own").doesNotContain("does not fit");
    assertThat(world.log)
        .anyMatch(line -> line.contains("internal error"))
        .noneMatch(line -> line.contains("secret"));
    assertThat(counted).isZero();
  }

  private void sleep(long millis) {
    world.at(world.now + millis, () -> {});
    world.runFor(millis);
  }
}
