package dev.antiphon.node.deploy;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.antiphon.node.cluster.internal.Forwarder;
import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.Trial;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.http.UnreachableException;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.UserStore;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two users who only dial out. At epsilon 30 a count is off with probability under 1e-12. */
class RelayedFederationTest {
  private static final Query COUNT = Query.count("v", "a").epsilon(Epsilon.of(30)).build();

  @TempDir Path root;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private HostPort hub;
  private Path ann;

  @BeforeEach
  void makeTheTrial() throws IOException {
    Path rows = Files.writeString(root.resolve("in.csv"), "v\n" + "a\nb\na\n".repeat(10));
    DataFile data = DataFile.of(rows, FileSettings.defaults());
    RosterFile roster = Trial.create(root, 2, 1, data, new BigDecimal(100), "", true);
    assertThat(roster.cards()).map(card -> card.listens()).containsExactly(true, false, false);
    hub = HostPort.parse(roster.cards().get(0).address());
    ann = root.resolve("user-1");
    for (String party : List.of("server", "user-1", "user-2")) {
      set(party, "timing { answer = 1m, silence = 1m }");
    }
  }

  @AfterEach
  void stop() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  @Test
  void aQueryWaitsForUsersWhoAreOnTheirWayOneOfThemThroughAProxy() throws Exception {
    Forwarder proxy = proxy();
    Server server = keep(Server.start(root.resolve("server")));
    CompletableFuture<Outcome> round = server.submit(Submission.of(COUNT)).toCompletableFuture();
    keep(Node.start(ann));
    keep(Node.start(root.resolve("user-2")));
    Outcome.Released released = (Outcome.Released) round.get(2, TimeUnit.MINUTES);
    assertThat(released.release().result().estimate().value()).isCloseTo(20, within(0.5));
    assertThat(proxy.requests).singleElement().asString().startsWith("CONNECT " + hub + " ");

    assertThat(Inspector.diagnose(ann))
        .allMatch(finding -> finding.level() == Finding.Level.OK)
        .map(Finding::check)
        .contains("Folder", "Data", "Lookup", "Proxy", "TLS", "Roster", "Link");
    assertThat(Inspector.diagnose(root.resolve("server")))
        .allMatch(finding -> finding.level() == Finding.Level.OK);
    assertThat(proxy.requests).as("the check left the node's connection alone").hasSize(2);
    assertThat(Inspector.status(ann).budget().spent()).isEqualByComparingTo("30");

    Query mistyped = Query.count("w", "a").epsilon(Epsilon.of(1)).build();
    Outcome refused = server.submit(Submission.of(mistyped)).toCompletableFuture().get();
    assertThat(((Outcome.Failed) refused).message())
        .isEqualTo("user-1, user-2 refused: its policy has no column w (it has: v)");
  }

  /** After any other failure the next call comes in a tenth of a second. */
  @Test
  void aWrongProxyPasswordIsNotSentAgainSoon() throws IOException {
    HostPort port = HostPort.freeOnLoopback(1).get(0);
    set("user-1", "network.proxy = \"http://ann:wrong@" + port + "\"");
    Forwarder proxy = keep(new Forwarder(port, hub, head -> "407 Who"));
    keep(Node.start(ann));
    await()
        .during(Duration.ofMillis(600))
        .atMost(Duration.ofMinutes(1))
        .until(() -> proxy.requests.size() == 1);
  }

  @Test
  void theDoctorWarnsOfCells() throws IOException {
    Files.writeString(ann.resolve("data.csv"), ".\n", APPEND);
    assertThat(Inspector.diagnose(ann))
        .anyMatch(
            finding ->
                finding.level() == Finding.Level.WARNING
                    && finding.message().contains("marks of a gap"));
  }

  @Test
  void theDoctorSaysWhatToChange() throws IOException {
    assertFails("Connection", "refuses connections; start it");
    try (Forwarder inspection = new Forwarder(hub, http("server"), null)) {
      set("server", "network.bind = \"" + HostPort.freeOnLoopback(1).get(0) + "\"");
      keep(Server.start(root.resolve("server")));
      assertThat(failures()).singleElement().asString().contains(hub.toString());
    }

    HostPort port = HostPort.freeOnLoopback(1).get(0);
    set("user-1", "network.proxy = \"http://" + port + "\"");
    assertFails("Proxy", "refuses connections; check network.proxy");
    String[] status = {"407 Who"};
    keep(new Forwarder(port, hub, head -> status[0]));
    assertFails("Proxy", "wants a password");
    set("user-1", "network.proxy = \"http://ann:hunter2@" + port + "\"");
    assertFails("Proxy", "refuses the user name or the password");
    assertThat(Inspector.diagnose(ann).toString()).doesNotContain("hunter2");
    status[0] = "403 No";
    assertFails("Proxy", "move the server to port 443");
    status[0] = "502 Gone";
    assertFails("Proxy", "cannot reach server at " + hub);

    Files.delete(ann.resolve("data.csv"));
    assertThat(failures()).map(Finding::check).containsExactly("Data", "Proxy");
    Files.delete(ann.resolve("roster.json"));
    assertFails("Folder", "roster.json is missing");
  }

  @Test
  void statusTellsAStartingPartyAndAFrozenOneFromAStoppedOne() throws IOException {
    FolderLayout layout = FolderLayout.of(ann);
    assertThat(StartMarker.during(layout, () -> Inspector.status(ann)).starting()).isTrue();
    assertThat(Inspector.status(ann).starting()).isFalse();
    Files.writeString(ann.resolve("starting.pid"), "99999999");
    assertThat(Inspector.status(ann).starting()).as("after kill -9").isFalse();

    keep(new LockedFolder(layout, layout.readCommon(), Duration.ZERO));
    keep(new ServerSocket()).bind(http("user-1").resolve());
    assertThatThrownBy(() -> Inspector.status(ann))
        .isInstanceOf(UnreachableException.class)
        .hasMessageContaining("no answer in 3 s");
  }

  @Test
  void aFatalErrorStopsThePartyAndNotItsHost() throws IOException {
    AtomicBoolean fatal = new AtomicBoolean();
    Server server = keep(Server.start(root.resolve("server")));
    keep(Node.start(root.resolve("user-2")));
    Node node = keep(Node.start(ann, store -> failing(store, fatal)));
    fatal.set(true);
    server.submit(Submission.of(COUNT));
    await().atMost(Duration.ofMinutes(1)).until(() -> !node.status().running());
  }

  private static UserStore failing(UserStore store, AtomicBoolean fatal) {
    return (UserStore)
        Proxy.newProxyInstance(
            UserStore.class.getClassLoader(),
            new Class<?>[] {UserStore.class},
            (proxy, method, arguments) -> {
              if (fatal.get()) {
                throw new OutOfMemoryError("planted");
              }
              return method.invoke(store, arguments);
            });
  }

  private Forwarder proxy() throws IOException {
    HostPort port = HostPort.freeOnLoopback(1).get(0);
    set("user-1", "network.proxy = \"http://ann:p%40ss@" + port + "\"");
    String basic = "Basic " + Base64.getEncoder().encodeToString("ann:p@ss".getBytes());
    return keep(new Forwarder(port, hub, head -> head.contains(basic) ? "200 OK" : "407 Who"));
  }

  private void assertFails(String check, String advice) {
    List<Finding> failures = failures();
    assertThat(failures).map(Finding::check).as(failures.toString()).containsExactly(check);
    assertThat(failures.get(0).message()).contains(advice);
  }

  private List<Finding> failures() {
    return Inspector.diagnose(ann).stream()
        .filter(finding -> finding.level() == Finding.Level.FAILED)
        .toList();
  }

  private HostPort http(String party) {
    return FolderLayout.of(root.resolve(party)).readCommon().http();
  }

  private void set(String party, String line) throws IOException {
    Files.writeString(FolderLayout.of(root.resolve(party)).settings(), line + "\n", APPEND);
  }

  private <T extends AutoCloseable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }
}
