package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rosters, keys and policies that change while the parties are stopped, or one runs alone. */
class NoWeakeningTest {
  @TempDir Path root;

  private static String terms(Path file) {
    RosterFile roster = RosterFile.read(file);
    return roster.security() + " " + roster.collusion() + " of " + roster.roster().userCount();
  }

  @Test
  void aRosterIsWeakenedOnlyByAFlag() throws IOException {
    Consortium all = new Consortium(root, " --security active", "north", "south", "east");
    all.enrol("west", "");
    assertThat(all.said("roster @server @north @south @east @west --out @roster.json"))
        .contains("west (user that only dials out) joins")
        .doesNotContain("WEAKER");
    assertThat(terms(all.at("roster.json"))).isEqualTo("ACTIVE 3 of 4");

    assertThat(all.said("roster --from @roster.json --remove west --out @b.json"))
        .contains("west leaves")
        .doesNotContain("WEAKER");
    assertThat(terms(all.at("b.json"))).isEqualTo("ACTIVE 2 of 3");
    assertThat(all.fingerprint("b.json")).isNotEqualTo(all.fingerprint("north/roster.json"));

    assertThat(all.said("roster --from @b.json --security passive --collusion 1 --out @b.json"))
        .contains("WEAKER: the mode", "WEAKER: the collusion bound");
    all.run("roster --from @b.json @west --out @c.json").text();
    assertThat(terms(all.at("c.json"))).isEqualTo("PASSIVE 1 of 4");

    all.run("roster --from @c.json --out @roster.json").assertRefused("stronger", "--security");
    all.run("roster --from @c.json --security active --out @roster.json")
        .assertRefused("stronger", "--collusion");
    all.run("roster --from @c.json --remove nort --out @d.json").assertRefused("no party nort");
    all.run("roster @server @north @south --remove east").assertRefused("--from");
    assertThat(terms(all.at("roster.json"))).isEqualTo("ACTIVE 3 of 4");
  }

  @Test
  void aLedgerRemembersItsDemandsUntilThePolicyLowersThem() throws IOException {
    Consortium all = new Consortium(root, " --security active", "north", "south", "east");
    Node.start(all.at("north")).close();
    all.run("roster @server @north @south --out @two.json").text();
    all.hand("two.json", "north");
    all.set("north", "policy.min-users = 3");
    Node.start(all.at("north")).close();
    assertThat(all.status("north").inForce()).isEqualTo(new Status.InForce("active", 1, 3));

    all.run("roster @server @north @south @east --collusion 1 --out @weak.json").text();
    assertThat(all.said("doctor @north"))
        .contains("FAILED: the roster has 2 users and policy.min-users is 3")
        .doesNotContain("collusion bound is");
    all.hand("weak.json", "north");
    try (Node node = Node.start(all.at("north"))) {
      assertThat(node.status().inForce()).isEqualTo(new Status.InForce("active", 2, 3));
      assertThat(all.said("doctor @north"))
          .contains("only policy.security = passive", "only policy.min-collusion = 1");

      all.set("north", "policy { security = passive, min-collusion = 1, budget = 5000 }");
      all.run("reload @north").text();
      assertThat(node.status().inForce()).isEqualTo(new Status.InForce("passive", 1, 3));
    }
    assertThat(all.changes("north", "policy"))
        .containsExactly(
            "policy.min-users: from not set to 3",
            "policy.budget: from 1000 to 5000",
            "policy.min-collusion: from not set to 1",
            "policy.security: from not set to passive",
            "the least collusion bound in force: from 2 to 1",
            "the mode in force: from active to passive");
    assertThat(all.changes("north", "roster"))
        .contains("east leaves", "WEAKER: the mode falls from active to passive");
  }

  @Test
  void aNodeThatHasNeverRunKeepsItsDemandsThroughASwitch() throws IOException {
    Consortium all = new Consortium(root, " --security active", "north", "south");
    all.run("roster --from @roster.json --security passive --out @next.json").text();
    assertThat(all.said("accept @north @next.json --fingerprint " + all.fingerprint("next.json")))
        .contains("WEAKER", "refuses every query that is not active");
    all.accept("roster.json", "north");
    all.run("switch @north").assertRefused("no next roster");

    all.accept("next.json", "north");
    all.run("switch @north").text();
    assertThat(all.status("north").inForce().security()).isEqualTo("active");
    assertThat(all.changes("north", "roster"))
        .contains("WEAKER: the mode falls from active to passive");
  }

  @Test
  void aRotationSurvivesACrashBetweenAnyTwoWrites() throws IOException {
    Consortium all = new Consortium(root, "", "north", "south");
    Path north = all.at("north");
    all.set("north", "roster.fingerprint = \"" + all.fingerprint("roster.json") + "\"");
    Node.start(north).close();
    Map<String, byte[]> first = contents(north);
    all.run("keygen @north --rotate").text();
    byte[] card = Files.readAllBytes(north.resolve("card.json"));
    assertThat(card).isNotEqualTo(first.get("card.json"));

    Files.write(north.resolve("card.json"), first.get("card.json"));
    assertThat(all.said("doctor @north")).contains("the old keys are in use");
    all.run("keygen @north --rotate").text();
    assertThat(north.resolve("card.json")).hasBinaryContent(card);

    all.run("roster --from @roster.json @north --out @next.json").text();
    all.run("accept @north @next.json --fingerprint " + all.fingerprint("roster.json"))
        .assertRefused("not the fingerprint");
    all.run("switch @north").assertRefused("no next roster");
    all.accept("next.json", "north");
    Map<String, byte[]> before = contents(north);
    all.run("switch @north").text();
    Map<String, byte[]> after = contents(north);

    List<String> writes = List.of("roster.json", "switches.json", "ledger.db");
    for (int done = 1; done <= writes.size(); done++) {
      for (String name : before.keySet()) {
        Files.deleteIfExists(north.resolve(name));
        Disk.createPrivate(north.resolve(name), "");
        Files.write(
            north.resolve(name),
            (writes.subList(0, done).contains(name) ? after : before).get(name));
      }
      Node.start(north).close();
      assertThat(north.resolve("keys.json")).hasBinaryContent(before.get("next-keys.json"));
      assertThat(north.resolve("next-keys.json")).doesNotExist();
      assertThat(north.resolve("switches.json")).hasBinaryContent(after.get("switches.json"));
      assertThat(all.changes("north", "keys")).hasSize(1);
      assertThat(all.changes("north", "roster")).containsOnlyOnce("north has new keys");
    }

    all.run("accept @north @roster.json --fingerprint " + all.fingerprint("roster.json"))
        .assertRefused("is retired");
    all.run("roster --from @next.json --out @unaccepted.json").text();
    all.hand("unaccepted.json", "north");
    all.run("status @north").assertRefused("not that of roster.fingerprint");
    all.hand("roster.json", "north");
    all.run("node @north").assertRefused("is retired");
  }

  private static Map<String, byte[]> contents(Path folder) throws IOException {
    Map<String, byte[]> contents = new HashMap<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        contents.put(file.getFileName().toString(), Files.readAllBytes(file));
      }
    }
    return contents;
  }

  @Test
  void onlyTheOwnersCommandsTellOfCellsOutsideTheKeysAndBounds() throws IOException {
    Consortium all = new Consortium(root, "", "north", "south");
    try (Node node = Node.start(all.at("north"))) {
      assertThat(all.said("reload @north")).doesNotContain("%");
      String log = all.said("log @north --json");
      Files.writeString(all.at("north/data.csv"), "sex,level\n1.0,5.2\n2,100\n2,401\n2,4.8\n0,\n");
      for (String command : List.of("reload", "doctor")) {
        assertThat(all.said(command + " @north"))
            .contains(
                "60.0% of the cells of sex are none of its keys",
                "50.0% of the cells of level are below",
                "25.0% of the cells of level are above",
                "recode",
                "Never fit");
      }
      assertThat(all.said("log @north --json")).isEqualTo(log);
      assertThat(node.status().toJson()).doesNotContain("%", "level");
    }
  }
}
