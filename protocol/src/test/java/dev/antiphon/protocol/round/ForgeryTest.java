package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.protocol.query.Mechanism;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ForgeryTest {
  private static final Request REQUEST = Request.of("r", World.sum(Mechanism.divisible(), "10"));

  private static long total(World world, ToLongFunction<Traffic> count) {
    return IntStream.rangeClosed(0, world.roster.userCount())
        .mapToLong(party -> count.applyAsLong(world.party(party).traffic()))
        .sum();
  }

  @Test
  void aChangeToAnyByteIsDroppedAndCounted() {
    World world = new World(2, 1).startAll();
    long[] injected = {0};
    world.passes =
        (from, packet) -> {
          // The damaged copies arrive first, while the real one would still be welcome.
          for (int at = 0; at < packet.bytes().length; at += at < 48 ? 1 : 17) {
            byte[] flipped = packet.bytes().clone();
            flipped[at] ^= (byte) (1 << world.random.nextInt(8));
            byte[] cut = Arrays.copyOf(packet.bytes(), at);
            world.at(world.now, () -> world.deliver(packet.to().number(), flipped));
            world.at(world.now, () -> world.deliver(packet.to().number(), cut));
            injected[0] += 2;
          }
          return true;
        };
    Release release = world.release(REQUEST);
    world.assertRight(release);
    assertThat(release.attempts()).isOne();
    assertThat(total(world, Traffic::forged)).isGreaterThan(injected[0] / 2);
    assertThat(total(world, t -> t.forged() + t.misaddressed() + t.replayed()))
        .isGreaterThanOrEqualTo(injected[0]);
  }

  @Test
  void copiesAndPacketsForOthersAreDroppedAndCounted() {
    World world = new World(3, 2).startAll();
    world.passes =
        (from, packet) -> {
          world.at(world.now + 1, () -> world.deliver(packet.to().number(), packet.bytes()));
          world.at(world.now, () -> world.deliver((packet.to().number() + 1) % 4, packet.bytes()));
          return true;
        };
    world.assertRight(world.release(REQUEST));
    assertThat(total(world, Traffic::misaddressed)).isGreaterThanOrEqualTo(world.sent.size());
    assertThat(total(world, Traffic::replayed)).isGreaterThan(world.sent.size() / 2);
    assertThat(total(world, Traffic::forged)).isZero();
  }

  @Test
  void aRecordedRoundCannotBeRunAgainEvenOnAnEmptyLedger() {
    World world = new World(3, 3).startAll();
    world.release(REQUEST);
    List<World.Sent> recording = List.copyOf(world.sent);
    IntStream.rangeClosed(0, 3).forEach(world::kill);
    world.userStores.replaceAll(store -> UserStore.inMemory());
    IntStream.rangeClosed(1, 3).forEach(world::start);
    world.sent.clear();
    recording.forEach(old -> world.deliver(old.packet().to().number(), old.packet().bytes()));
    world.runFor(60_000);
    assertThat(world.sent).as("one hello each, and no more").hasSize(3);
    assertThat(world.userStores.get(1).spent()).isZero();
    assertThat(world.party(1).traffic().forged()).isPositive();
    assertThat(world.party(1).nextTick()).isEqualTo(Party.NEVER);
  }

  @Test
  void aServerOutsideTheRosterGetsNoAnswer() {
    World world = new World(2, 4).startAll();
    Identity outsider = Identity.generate(new SeededRandom(99));
    Roster its = Roster.of(outsider, world.identities.subList(1, 3));
    ServerMachine.builder(its, outsider, outcome -> {})
        .build()
        .submit(REQUEST, 0)
        .forEach(packet -> world.deliver(packet.to().number(), packet.bytes()));
    assertThat(world.sent).isEmpty();
    assertThat(total(world, Traffic::forged)).isEqualTo(2);
  }
}
