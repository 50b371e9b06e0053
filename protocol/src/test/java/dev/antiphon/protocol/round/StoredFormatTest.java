package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.internal.server.Commit;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

/** What format 1 stored must open in every later version, so these files are never made again. */
class StoredFormatTest {
  private static byte[] stored(String name) throws IOException {
    try (InputStream in = StoredFormatTest.class.getResourceAsStream("format-1/" + name)) {
      return in.readAllBytes();
    }
  }

  private static Release storedRelease() throws IOException {
    return Release.fromJson(new String(stored("release.json"), StandardCharsets.UTF_8));
  }

  @Test
  void aStoredCommitIsFinishedWithTheStoredShares() throws IOException {
    World world = new World(2, 2);
    byte[] commit = stored("commit.bin");
    world.serverStore.commit("r", commit);
    for (int user = 1; user <= 2; user++) {
      byte[] shares = stored("shares-" + user + ".bin");
      world
          .userStores
          .get(user)
          .put(new Holding("r", Commit.decode(commit).attempt(), shares, false));
    }
    world.startAll().runFor(60_000);
    assertThat(world.serverStore.release("r").orElseThrow().result().estimates())
        .isEqualTo(storedRelease().result().estimates());
  }

  @Test
  void theSameQueryStillFindsItsStoredRelease() throws IOException {
    World world = new World(2, 3);
    world.serverStore.publish(storedRelease());
    assertThat(world.startAll().run(Request.of("r", World.sum(Mechanism.ring(), "1"))))
        .isEqualTo(new Outcome.Released(storedRelease(), true));
  }
}
