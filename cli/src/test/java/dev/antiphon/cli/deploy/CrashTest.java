package dev.antiphon.cli.deploy;

import static dev.antiphon.cli.deploy.Processes.PATIENCE;
import static dev.antiphon.cli.deploy.Processes.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.cli.Main;
import dev.antiphon.cli.Run;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.PartyFolder;
import dev.antiphon.node.config.Role;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.deploy.FreezingParty;
import dev.antiphon.node.deploy.FreezingParty.Moment;
import dev.antiphon.node.deploy.Inspector;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Submission;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * One federation of real processes over TLS, killed at each stage that matters. With three users
 * and a collusion bound of 1, user-1 and user-2 contribute, all three hold, and two holders can
 * open.
 */
class CrashTest {
  private static final Map<String, Double> VALUES =
      Map.of("user-1", 731.917, "user-2", 408.263, "user-3", 196.541);
  private static final int ROWS_EACH = 100;

  // At epsilon 10 the noise exceeds twice the sensitivity with probability under 1e-8, and each
  // user's total is at least nine times that.
  private static final Query SUM =
      Query.sum("v", Bounds.of(0, 1000)).epsilon(Epsilon.of(10)).build();
  private static final Offset<Double> NOISE = Offset.offset(2000.0);

  @TempDir Path root;
  private Processes parties;
  private ApiClient server;

  @Test
  void noKillLosesACommittedRoundRepeatsOneOrRefundsACharge() throws Exception {
    setUp();
    try (Processes processes = new Processes(root)) {
      parties = processes;
      try {
        startInAnyOrder();
        killAContributorBeforeTheCommit();
        killAHolderBeforeTheCommit();
        killAContributorAndAHolderAfterTheCommit();
        killTheServerBeforeAndAfterTheCommit();
        concurrentQueriesCannotOverspend();
        theIntrudersGotNowhere();
        stopCleanlyAndRefuseADamagedLedger();
        theLogsHoldNoValueAndNoSecret();
      } catch (Exception | AssertionError e) {
        throw new AssertionError("the parties' logs:\n" + parties.allLogs(), e);
      }
    }
  }

  private void setUp() throws IOException {
    String rows = "731.917,zebra\n408.263,zebra\n196.541,zebra\n".repeat(ROWS_EACH);
    Files.writeString(root.resolve("in.csv"), "v,ward\n" + rows);
    Run.of("init %s --users 3 --collusion 1 --data %s --budget 100", root, root.resolve("in.csv"))
        .text();
    for (String party : List.of("server", "user-1", "user-2", "user-3")) {
      Files.writeString(
          root.resolve(party).resolve(party.equals("server") ? "server.conf" : "node.conf"),
          "timing { answer = 60s, silence = 5s }\n",
          StandardOpenOption.APPEND);
    }
    server = ApiClient.of(root.resolve("server"));

    // The outsider adds itself to its own copy of the roster.
    Path outsider = root.resolve("outsider");
    List<Card> cards = new ArrayList<>(RosterFile.read(root.resolve("server/roster.json")).cards());
    cards.add(PartyFolder.create(outsider, Role.USER, "outsider"));
    RosterFile.of(cards).write(outsider.resolve("roster.json"));
    Files.writeString(
        outsider.resolve("node.conf"),
        "data = \"../in.csv\", policy { budget = 1, columns = [{name = ward, type = text}] }\n",
        StandardOpenOption.APPEND);
  }

  private void startInAnyOrder() throws Exception {
    parties.start(FreezingParty.class, "user-1");
    parties.start(Main.class, "user-2");
    parties.start(FreezingParty.class, "server");
    parties.start(FreezingParty.class, "user-3");
    parties.start(Main.class, "outsider");
    released(ask("first", 3), 1, "user-1", "user-2", "user-3");
    parties.start(Main.class, "user-2", "twin");
  }

  private void killAContributorBeforeTheCommit() throws Exception {
    parties.setTrap("user-1", Moment.CHARGED);
    Future<Outcome> round = ask("contributor-before", 3);
    parties.killWhenFrozen("user-1");
    assertThat(spent("user-1")).as("the charge is on disk before the report leaves").isEqualTo(20);
    parties.start(FreezingParty.class, "user-1");
    assertThat(released(round, 2, "user-2", "user-3").absent()).containsExactly("user-1");
  }

  private void killAHolderBeforeTheCommit() throws Exception {
    parties.setTrap("user-3", Moment.HOLDING);
    Future<Outcome> round = ask("holder-before", 3);
    parties.killWhenFrozen("user-3");
    parties.start(FreezingParty.class, "user-3");
    assertThat(released(round, 2, "user-1", "user-2").absent()).containsExactly("user-3");
    assertThat(spent("user-2")).as("two attempts cost one epsilon").isEqualTo(30);
  }

  private void killAContributorAndAHolderAfterTheCommit() throws Exception {
    parties.setTrap("user-1", Moment.OPENING);
    parties.setTrap("user-3", Moment.OPENING);
    Submission after = Submission.of("after", SUM).withWaitFor(3, PATIENCE);
    Future<Outcome> round = inBackground(after, Duration.ZERO);
    parties.killWhenFrozen("user-1");
    parties.killWhenFrozen("user-3");
    assertThat(round.get())
        .isInstanceOfSatisfying(
            Outcome.Waiting.class,
            waiting -> assertThat(waiting.holders()).containsExactly("user-1", "user-3"));

    // One holder's return is enough, and the rows of user-1, who stays dead, are in the release.
    parties.start(Main.class, "user-3");
    released(ask("after", 3), 1, "user-1", "user-2", "user-3");
  }

  private void killTheServerBeforeAndAfterTheCommit() throws Exception {
    parties.setTrap("server", Moment.COMMITTING);
    Future<Outcome> round = ask("server", 2);
    parties.killWhenFrozen("server");
    assertThat(Inspector.status(root.resolve("server")).openRounds()).isZero();

    // The client sends the round again by itself, and this time it gets as far as the commit.
    parties.setTrap("server", Moment.COMMITTED);
    parties.start(FreezingParty.class, "server");
    parties.killWhenFrozen("server");
    assertThat(Inspector.status(root.resolve("server")).openRounds()).isOne();

    // A third run would walk into this trap.
    parties.setTrap("server", Moment.COMMITTING);
    parties.start(FreezingParty.class, "server");
    Release release = released(round, 1, "user-2", "user-3");
    assertThat(ask("server", 3).get()).isEqualTo(new Outcome.Released(release, true));
    assertThat(List.of(spent("user-1"), spent("user-2"), spent("user-3")))
        .containsExactly(40.0, 50.0, 50.0);
    Files.delete(root.resolve("server").resolve(Moment.COMMITTING.name()));
  }

  /** Half of the budget is left: enough for five of these eight rounds, each asked for twice. */
  private void concurrentQueriesCannotOverspend() throws Exception {
    List<Future<Outcome>> rounds =
        IntStream.range(0, 16).mapToObj(i -> ask("rush-" + i / 2, 2)).toList();
    Set<Release> releases = new HashSet<>();
    for (Future<Outcome> round : rounds) {
      if (round.get() instanceof Outcome.Failed failed) {
        assertThat(failed.refusals())
            .hasSize(2)
            .allMatch(refusal -> refusal.reason().contains("budget has 0 left"));
      } else {
        releases.add(released(round, 1, "user-2", "user-3"));
      }
    }
    assertThat(releases).hasSize(5);
    assertThat(List.of(spent("user-2"), spent("user-3"))).containsOnly(100.0);
  }

  private void theIntrudersGotNowhere() throws Exception {
    assertThat(parties.exitCode("twin")).isEqualTo(2);
    assertThat(parties.log("twin")).contains("another process is using this folder");
    eventually(() -> parties.log("server").contains("certificate is not in the roster"));
    assertThat(parties.log("outsider")).contains("is up").doesNotContain("connected to");
  }

  private void stopCleanlyAndRefuseADamagedLedger() throws Exception {
    assertThat(parties.terminate("user-2")).isZero();
    assertThat(parties.log("user-2")).contains("user-2 has stopped");
    Path ledger = root.resolve("user-2/ledger.db");
    byte[] half = Arrays.copyOf(Files.readAllBytes(ledger), (int) Files.size(ledger) / 2);
    Files.write(ledger, half);
    parties.start(Main.class, "user-2");
    assertThat(parties.exitCode("user-2")).isEqualTo(2);
    assertThat(parties.log("user-2")).contains("ledger.db is damaged");
    assertThat(ledger).hasBinaryContent(half);

    eventually(() -> server.status().present().equals(List.of("user-3")));
    assertThat(ask("alone", 1).get())
        .isInstanceOfSatisfying(
            Outcome.Failed.class,
            failed -> assertThat(failed.message()).contains("missing: user-1", "user-2"));
  }

  private void theLogsHoldNoValueAndNoSecret() throws IOException {
    List<String> secrets = new ArrayList<>(List.of("zebra", "73191.7", "40826.3", "19654.1"));
    for (String user : VALUES.keySet()) {
      secrets.add(VALUES.get(user).toString());
      secrets.add(Files.readString(root.resolve(user).resolve("token")).strip());
      for (String line : Files.readAllLines(root.resolve(user).resolve("keys.json"))) {
        if (line.contains("Secret")) {
          secrets.add(line.split("\"")[3]);
        }
      }
    }
    assertThat(secrets).hasSize(16);
    assertThat(parties.allLogs()).contains("round first: released").doesNotContain(secrets);
  }

  private Future<Outcome> ask(String id, int waitFor) {
    return inBackground(Submission.of(id, SUM).withWaitFor(waitFor, PATIENCE), PATIENCE);
  }

  private Future<Outcome> inBackground(Submission submission, Duration patience) {
    return CompletableFuture.supplyAsync(
        () -> server.query(submission, patience), task -> new Thread(task).start());
  }

  private static Release released(Future<Outcome> round, int attempts, String... users)
      throws Exception {
    assertThat(round).succeedsWithin(PATIENCE).isInstanceOf(Outcome.Released.class);
    Release release = ((Outcome.Released) round.get()).release();
    assertThat(release.participants()).containsExactly(users);
    assertThat(release.attempts()).isEqualTo(attempts);
    assertThat(release.result().estimate().value())
        .isCloseTo(ROWS_EACH * Arrays.stream(users).mapToDouble(VALUES::get).sum(), NOISE);
    return release;
  }

  private double spent(String user) {
    return Inspector.status(root.resolve(user)).budget().spent().doubleValue();
  }
}
