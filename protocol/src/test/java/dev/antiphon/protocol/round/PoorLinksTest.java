package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rounds at the default timing, over links that are slow or broken. */
class PoorLinksTest {
  @ParameterizedTest
  @CsvSource({"3, 1000, 1000, 20", "3, 700, 256, 300", "6, 200, 1000, 100"})
  void aSlowNetworkCostsFewExtraBytes(int users, int bins, int kilobits, int delay) {
    Request histogram =
        Request.of(
                "h",
                Query.histogram("v", IntStream.range(0, bins).asDoubleStream().toArray())
                    .epsilon(Epsilon.of(1))
                    .build())
            .withCollusion(users - 1);
    World fast = new World(users, 1).startAll();
    fast.release(histogram);

    // All of a party's packets wait in one queue each way, as on its connection to the relay.
    World slow = new World(users, 1).startAll();
    double[] up = new double[users + 1];
    double[] down = new double[users + 1];
    slow.passes =
        (from, packet) -> {
          int to = packet.to().number();
          Runnable deliver = () -> slow.deliver(to, packet.bytes());
          slow.at(
              pass(up, from.number(), slow.now, packet, kilobits) + delay,
              () -> slow.at(pass(down, to, slow.now, packet, kilobits), deliver));
          return false;
        };
    Release release = slow.release(histogram);
    assertThat(release.attempts()).isOne();
    assertThat((double) bytes(slow) / bytes(fast)).isBetween(1.0, 1.05);
  }

  private static long pass(double[] freeAt, int party, long now, Packet packet, int kilobits) {
    freeAt[party] = Math.max(freeAt[party], now) + 8.0 * packet.bytes().length / kilobits;
    return (long) Math.ceil(freeAt[party]);
  }

  private static long bytes(World world) {
    return world.sent.stream().mapToLong(sent -> sent.packet().bytes().length).sum();
  }

  @Test
  void aFailureNamesTheBrokenLinkAndWhoPaid() {
    World world = new World(3, 1).startAll();
    Set<PartyId> ends = Set.of(PartyId.user(1), PartyId.user(2));
    world.passes = (from, packet) -> !ends.contains(from) || !ends.contains(packet.to());
    Request request =
        Request.of("r", World.sum(Mechanism.divisible(), "1")).withCollusion(2).withMinUsers(3);
    assertThat(((Outcome.Failed) world.run(request)).message())
        .startsWith("the link between user-2 and user-1 is broken; ")
        .contains("already paid for this id: ", "user-3")
        .doesNotContain("missing");
  }
}
