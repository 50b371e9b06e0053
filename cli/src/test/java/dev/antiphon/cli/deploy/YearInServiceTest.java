package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.cli.Main;
import dev.antiphon.cli.Run;
import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.deploy.FreezingParty;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.Submission;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * A year's events, with each party a process of its own, while an analyst asks without a pause.
 * Every answer must be the exact count of its participants' rows, and no ledger may ever show less
 * than it showed before, or than the releases that its user took part in.
 */
@EnabledIfSystemProperty(
    named = "antiphon.year",
    matches = "true",
    disabledReason = "it takes minutes; .ci/run runs it")
class YearInServiceTest {
  private static final int EPSILON = 30;
  private static final String TIMING = "timing { answer = 15s, silence = 30s }";

  @TempDir Path root;
  private Consortium all;
  private Processes processes;
  private final List<Release> releases = new CopyOnWriteArrayList<>();
  private final Map<String, BigDecimal> shown = new HashMap<>();
  private final AtomicBoolean asking = new AtomicBoolean();
  private final ExecutorService analyst = Executors.newSingleThreadExecutor();
  private Future<?> questions;

  @AfterEach
  void stop() {
    asking.set(false);
    analyst.shutdownNow();
    processes.close();
  }

  @Test
  void membersKeysAndMachinesChangeWhileQueriesGoOn() throws Exception {
    processes = new Processes(root);
    all = new Consortium(root, " --collusion 1", "north", "south", "east");
    all.set("server", TIMING);
    processes.start(Main.class, "server");
    start("north");
    start("south");
    aSwitchWaitsForACommittedRound();
    String token =
        all.run("analyst add @server grace --budget 1e9 --json").json().path("token").asText();
    ask(token);
    served("east", "north", "south");

    twoHospitalsJoin();
    oneLeaves();
    keysAreReplaced();
    aNodeIsRestored();
    theServerMoves();
    theServerIsRestored(token);

    assertThat(all.changes("north", "roster"))
        .containsSubsequence("east leaves", "north has new keys");
    assertThat(all.status("north").inForce()).isEqualTo(new Status.InForce("passive", 1, 2));
    for (String user : List.of("north", "west")) {
      assertThat(processes.log(user)).as("never restarted").containsOnlyOnce(user + " is up");
    }
    assertThat(processes.allLogs())
        .doesNotContain("cannot follow", "off the network", "internal error");
  }

  /** At a bound of 2 the round needs east's shares, and east dies as it is about to give them. */
  private void aSwitchWaitsForACommittedRound() throws Exception {
    all.set("east", TIMING);
    nextRoster("--collusion 1", "north", "south", "east");
    processes.setTrap("east", FreezingParty.Moment.OPENING);
    processes.start(FreezingParty.class, "east");
    Future<Run> held =
        analyst.submit(() -> all.count("--id held --collusion 2 --wait-for 3 --timeout 600"));
    processes.killWhenFrozen("east");
    all.run("switch @server --timeout 1").assertRefused("the old roster stays", "unfinished: held");

    CompletableFuture<Run> switched =
        CompletableFuture.supplyAsync(() -> all.run("switch @server --timeout 600"));
    start("east");
    assertThat(switched.get().text()).doesNotContain("given up");
    assertThat(held.get().json().path("estimate").asInt()).isEqualTo(3 * Consortium.ROWS);
  }

  /** Both listen, so from here on there is a cluster to replace at each switch. */
  private void twoHospitalsJoin() throws Exception {
    List<HostPort> ports = HostPort.freeOnLoopback(2);
    all.enrol("west", " --address " + ports.get(0));
    all.enrol("harbour", " --address " + ports.get(1));
    nextRoster("@west @harbour", "north", "south", "east");
    all.hand("next.json", "west", "harbour");
    start("west");
    start("harbour");
    Processes.eventually(() -> all.status("west").running() && all.status("harbour").running());
    all.run("switch @server").text();
    served("east", "harbour", "north", "south", "west");
  }

  private void oneLeaves() throws Exception {
    nextRoster("--remove east", "harbour", "north", "south", "west");
    all.run("switch @server").text();
    served("harbour", "north", "south", "west");
    Processes.eventually(() -> all.health("east") == 503);
    assertThat(processes.terminate("east")).isZero();
  }

  private void keysAreReplaced() throws Exception {
    for (String party : List.of("server", "north", "west")) {
      all.run("keygen @" + party + " --rotate").text();
    }
    nextRoster("@server @north @west", "harbour", "north", "west");
    all.run("switch @server").text();
    served("harbour", "north", "west");
    Processes.eventually(() -> all.health("south") == 503);
    all.accept("next.json", "south");
    served("harbour", "north", "south", "west");
    assertThat(all.said("releases @server " + releases.get(0).id())).contains("Took part");
  }

  private void aNodeIsRestored() throws Exception {
    String backup = all.backUp("south");
    served("harbour", "north", "south", "west");
    processes.kill("south");
    BigDecimal spent = all.status("south").budget().spent();
    Files.move(all.at("south"), all.at("lost"));

    all.run("restore @south @" + backup).assertRefused("--spent");
    all.run("restore @south @" + backup + " --spent 30").assertRefused("at least");
    all.run("restore @south @" + backup + " --spent " + spent.toPlainString()).text();
    served("harbour", "north", "west");
    all.fill("south");
    all.run("resume @south").text();
    processes.start(Main.class, "south");
    served("harbour", "north", "south", "west");
  }

  private void theServerMoves() throws Exception {
    all.set("server", "network.advertised = \"" + HostPort.freeOnLoopback(1).get(0) + "\"");
    all.run("keygen @server --reissue").text();
    nextRoster("@server", "harbour", "north", "south", "west");
    all.run("switch @server").text();
    served("harbour", "north", "south", "west");

    assertThat(processes.terminate("server")).isZero();
    Path old = Files.move(all.at("server"), all.at("old-machine"));
    Files.createDirectory(all.at("server"));
    try (Stream<Path> files = Files.list(old)) {
      for (Path file : files.toList()) {
        Files.copy(
            file, all.at("server").resolve(file.getFileName()), StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
    processes.start(Main.class, "server");
    served("harbour", "north", "south", "west");
  }

  private void theServerIsRestored(String token) throws Exception {
    String backup = all.backUp("server");
    served("harbour", "north", "south", "west");
    asking.set(false);
    questions.get();
    all.run("analyst revoke @server grace").text();
    processes.kill("server");
    Files.move(all.at("server"), all.at("burnt"));
    all.run("restore @server @" + backup).text();
    processes.start(Main.class, "server");
    Processes.eventually(() -> all.status("server").present().size() == 4);

    assertThatThrownBy(() -> client(token).call("GET", "/v1/schema", ""))
        .hasMessageContaining("token");
    String forgotten = releases.get(releases.size() - 1).id();
    all.count("--id " + forgotten).assertRefused("cannot be run again");
    ask(all.run("analyst add @server grace --budget 1e9 --json").json().path("token").asText());
    served("harbour", "north", "south", "west");
    asking.set(false);
    questions.get();
  }

  private void start(String user) throws IOException {
    all.set(user, TIMING + "\npolicy.budget = 1e9");
    processes.start(Main.class, user);
  }

  private void nextRoster(String change, String... accepting) {
    all.run("roster --from @server/roster.json " + change + " --out @next.json").text();
    all.accept("next.json", "server");
    all.accept("next.json", accepting);
  }

  private ApiClient client(String token) {
    return ApiClient.of(ApiClient.of(all.at("server")).address(), token);
  }

  private void ask(String token) {
    ApiClient client = client(token);
    Query query = Query.count("sex", "1").epsilon(Epsilon.of(EPSILON)).build();
    asking.set(true);
    questions =
        analyst.submit(
            () -> {
              while (asking.get()) {
                Outcome outcome =
                    client.query(
                        Submission.of(query).withWaitFor(3, Processes.PATIENCE),
                        Processes.PATIENCE);
                assertThat(outcome).isInstanceOf(Outcome.Released.class);
                Release release = ((Outcome.Released) outcome).release();
                assertThat(release.result().estimate().value())
                    .isEqualTo(Consortium.ROWS * release.participants().size());
                releases.add(release);
              }
            });
  }

  /** Waits for three more releases of exactly these users, and then checks every ledger. */
  private void served(String... users) throws Exception {
    int from = releases.size();
    try {
      Processes.eventually(
          () ->
              questions.isDone()
                  || releases.stream()
                          .skip(from)
                          .filter(one -> one.participants().equals(List.of(users)))
                          .count()
                      >= 3);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError(processes.allLogs(), e);
    }
    if (questions.isDone()) {
      questions.get();
    }
    Map<String, Long> tookPart =
        releases.stream()
            .flatMap(one -> one.participants().stream())
            .collect(Collectors.groupingBy(user -> user, Collectors.counting()));
    tookPart.forEach(
        (user, times) -> {
          BigDecimal spent = all.status(user).budget().spent();
          assertThat(spent)
              .as(user)
              .isGreaterThanOrEqualTo(BigDecimal.valueOf(EPSILON * times))
              .isGreaterThanOrEqualTo(shown.getOrDefault(user, BigDecimal.ZERO));
          shown.put(user, spent);
        });
  }
}
