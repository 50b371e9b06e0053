package dev.antiphon.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Release;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.junit.jupiter.api.Test;

class FederationTest {
  private static final List<UserData> DATA =
      List.of(UserData.of("v", 1, 2, 3), UserData.of("v", -40), UserData.of("v", 5, 99));

  /** At epsilon 30 the noise passes the sensitivity with probability under 1e-8. */
  private static Query.Builder sum() {
    return Query.sum("v", Bounds.of(-10, 10)).epsilon(Epsilon.of(30));
  }

  @Test
  void releasesTheClampedSumAgainAndAgain() {
    List<UserData> data = new ArrayList<>(DATA);
    data.add(UserData.of("v", DoubleStream.generate(() -> -10).limit(1000).toArray()));
    try (Federation federation = Federation.builder().ahead(2).start(data)) {
      for (int round = 0; round < 4; round++) {
        Release release = federation.run(sum().build());
        assertThat(release.result().estimate().value()).isCloseTo(-9989, within(20.0));
        assertThat(release.result().rows()).isEqualTo(1006);
        assertThat(release.result().collusion()).isEqualTo(3);
        assertThat(release.participants()).hasSize(4);
      }
    }
  }

  @Test
  void anUnknownColumnIsTheCallersError() {
    try (Federation federation = Federation.start(DATA)) {
      Query query = Query.sum("w", Bounds.of(0, 1)).epsilon(Epsilon.of(1)).build();
      assertThatThrownBy(() -> federation.run(query))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("w");
      assertThat(federation.run(sum().build()).result().rows()).isEqualTo(6);
    }
  }

  @Test
  void badSettingsAreNamed() {
    assertThatThrownBy(() -> Federation.start(DATA.subList(0, 1))).hasMessageContaining("2 users");
    assertThatThrownBy(() -> Federation.builder().collusion(3).start(DATA))
        .hasMessageContaining("collusion");
  }

  @Test
  void noiseComesInBlocksThatDoNotGrowWithTheSamples() {
    List<Integer> sizes = new ArrayList<>();
    Query query = Query.noise(1, 1).epsilon(Epsilon.of(1)).mechanism(Mechanism.divisible()).build();
    try (Federation federation = Federation.start(DATA)) {
      NoiseRun run = federation.noise(query, 140_000, block -> sizes.add(block[2].length));
      assertThat(sizes).containsExactly(131_072, 8_928);
      assertThat(run.bytes()).isPositive();
    }
  }

  @Test
  void runsInTheCallersSystemAndLeavesItRunning() {
    ActorTestKit kit = ActorTestKit.create();
    try {
      for (int i = 0; i < 2; i++) {
        Federation federation = Federation.builder().system(kit.system()).start(DATA);
        assertThat(federation.run(sum().build()).result().users()).isEqualTo(3);
        federation.close();
        assertThatThrownBy(() -> federation.run(sum().build())).hasMessageContaining("closed");
      }
    } finally {
      kit.shutdownTestKit();
    }
  }

  @Test
  void anActorThatStopsFailsTheRoundByName() {
    Federation.Builder broken =
        Federation.builder()
            .onProgress(
                fraction -> {
                  throw new IllegalStateException("planted");
                });
    try (Federation federation = broken.start(DATA)) {
      assertThatThrownBy(() -> federation.run(sum().build()))
          .isInstanceOf(RoundFailedException.class)
          .hasMessageContaining("user-1");
    }
  }
}
