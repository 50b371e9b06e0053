package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A running federation that changes its roster, in this process. */
class SwitchTest {
  @TempDir Path root;
  private final Map<String, AutoCloseable> running = new HashMap<>();

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable party : running.values()) {
      party.close();
    }
  }

  private void start(String... parties) {
    for (String party : parties) {
      Path folder = root.resolve(party);
      running.put(party, party.equals("server") ? Server.start(folder) : Node.start(folder));
    }
  }

  @Test
  void thoseThatAcceptedFollowAndTheOthersSayWhyTheyAreOut() throws Exception {
    Consortium all = new Consortium(root, "", "north", "south", "east");
    start("server", "north", "south", "east");
    assertThat(all.count("--wait-for 3").json().path("estimate").asInt()).isEqualTo(30);

    all.run("keygen @server --rotate").text();
    all.run("keygen @north --rotate").text();
    all.run("roster --from @roster.json @server @north --out @next.json").text();
    all.accept("next.json", "server", "north", "south");
    all.run("switch @south").text();
    Processes.eventually(() -> all.health("south") == 503);
    assertThat(all.health("north")).isEqualTo(200);
    assertThat(all.status("north").roster()).isEqualTo(all.fingerprint("roster.json"));

    assertThat(all.said("switch @server")).contains("server has new keys");
    assertThat(all.count("--wait-for 2").out()).contains("\"absent\":[\"east\"]");
    Processes.eventually(() -> all.health("east") == 503);
    assertThat(all.status("east").problem()).contains("out of the federation", "antiphon accept");

    all.accept("next.json", "east");
    assertThat(all.count("--wait-for 3").json().path("estimate").asInt()).isEqualTo(30);
    for (String party : running.keySet()) {
      assertThat(all.health(party)).isEqualTo(200);
      assertThat(all.fingerprint(party + "/roster.json")).isEqualTo(all.fingerprint("next.json"));
    }
    assertThat(all.status("north").budget().spent()).isEqualByComparingTo("90");
    assertThat(all.changes("north", "keys")).hasSize(1);
  }
}
