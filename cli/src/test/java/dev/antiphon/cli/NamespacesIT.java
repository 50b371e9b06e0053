package dev.antiphon.cli;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real processes at the default settings, behind firewalls and Debian's tinyproxy. It needs root,
 * iproute2, nftables and curl. At epsilon 30 a count is off with probability under 1e-12.
 */
@EnabledIfSystemProperty(named = "antiphon.requireNamespaces", matches = "true")
class NamespacesIT {
  private static final List<String> USERS = List.of("ann", "bob", "cat");
  private static final String COUNT = "count --where v=1 --epsilon 30 --json ";

  @TempDir Path folder;
  private Hosts hosts;

  @BeforeEach
  void connect() throws Exception {
    hosts = new Hosts(folder, "hub", "ann", "bob", "cat", "proxy");
    hosts.connect();
  }

  @AfterEach
  void disconnect() throws Exception {
    hosts.close();
  }

  @Test
  void usersWhoseOnlyWayOutIsAProxy() throws Exception {
    String proxy = "http://site:s3cret@" + hosts.address("proxy") + ":3128";
    Files.writeString(folder.resolve("names"), hosts.address("hub") + " hub.test\n");
    Files.writeString(
        folder.resolve("proxy.conf"), "Port 3128\nConnectPort 443\nBasicAuth site s3cret\n");
    hosts.serve("proxy", "mount --bind names /etc/hosts; exec tinyproxy -d -c proxy.conf");
    for (String user : USERS) {
      filter(user, "input", "ct state established accept; iif lo accept; drop");
      filter(user, "output", "oif lo accept; ip daddr %s tcp dport 3128 accept; drop", "proxy");
    }
    enrol("hub.test:443", "", "", "");
    set("hub/server.conf", "network.bind = \"0.0.0.0:443\"");
    set("bob/node.conf", "network.proxy = \"" + proxy + "\"");
    set("cat/node.conf", "network.proxy = \"" + proxy + "\"");
    hosts.serve("hub", "exec antiphon server hub");
    hosts.serve("ann", "https_proxy=" + proxy + " exec antiphon node ann");
    Files.createDirectory(folder.resolve("tmp"));
    String ownTmp = "JAVA_OPTS=\"$JAVA_OPTS -Djava.io.tmpdir=$PWD/tmp\" exec antiphon node ";
    hosts.serve("bob", "mount -t tmpfs -o noexec none tmp; " + ownTmp + "bob");
    hosts.serve("cat", ownTmp + "cat");
    counts("--wait-for 3 --timeout 150");
    assertThat(hosts.run("ann", "ss -Hltn").lines())
        .singleElement()
        .asString()
        .contains("127.0.0.1");
    assertThat(folder.resolve("tmp")).as("what kill -9 would leave").isEmptyDirectory();

    assertThat(doctor("ann", "https_proxy=" + proxy, 0))
        .contains("bob is reached through the relay");
    assertThat(doctor("ann", "", 1)).contains("cannot look up hub.test", "network.proxy");
    assertThat(doctor("ann", "https_proxy=" + proxy.replace("s3", "x3"), 1))
        .contains("refuses the user name or the password");

    silenceConnections("proxy");
    recovers("silent relay connections", () -> USERS.stream().allMatch(this::hasRejoined));
    counts("--wait-for 3");

    hosts.service("hub").destroyForcibly().waitFor();
    Script query = hosts.begin("hub", "antiphon query hub " + COUNT + "--min-users 3");
    hosts.serve("hub", "exec antiphon server hub");
    assertThat(query.end().err()).isEmpty();

    aSlowLinkCostsFewExtraBytes();
    hosts.run("ann", "kill -STOP " + hosts.service("ann").pid());
    assertThat(hosts.attempt("ann", "antiphon status ann").err()).contains("frozen");
    assertThat(hosts.log("ann") + hosts.log("bob")).doesNotContain("s3cret");
  }

  @Test
  void aMixedFederationWithABlockedLinkAndSilentConnections() throws Exception {
    String port = ":7400";
    enrol(
        hosts.address("hub") + port, hosts.address("ann") + port, hosts.address("bob") + port, "");
    hosts.serve("hub", "exec antiphon server hub");
    for (String user : USERS) {
      hosts.serve(user, "exec antiphon node " + user);
    }
    counts("--wait-for 3 --timeout 150");
    eventually(() -> hosts.log("hub").contains("(2 of 2 users who listen)") && linksWork());

    int before = hosts.log("hub").length();
    for (String host : List.of("hub", "ann", "bob")) {
      silenceConnections(host);
    }
    recovers("the relay, after silence", () -> USERS.stream().allMatch(this::hasRejoined));
    counts("--wait-for 3");
    eventually(
        () -> hosts.log("hub").substring(before).contains("(2 of 2 users who") && linksWork());
    aSlowLinkCostsFewExtraBytes();

    filter("ann", "input", "ip saddr %s drop", "bob");
    eventually(() -> !linksWork());
    counts("--min-users 3");
    assertThat(oneLine(hosts.run("hub", "antiphon status hub")))
        .contains("ann and bob cannot reach each other directly; the relay carries");
    assertThat(doctor("bob", "", 0)).contains("WARNING: ann at " + hosts.address("ann"));
  }

  @Test
  void aNameThatMeansLoopbackHereDrawsAWarning() throws Exception {
    Files.writeString(folder.resolve("hosts"), "127.0.1.1 hub.test\n", APPEND);
    enrol("hub.test:7400", "", "", "");
    hosts.serve("hub", "exec antiphon server hub");
    eventually(() -> hosts.log("hub").contains("set network.bind"));
    assertThat(hosts.log("hub")).contains("TLS on 127.0.1.1:7400");

    // With nowhere to run SQLite, keygen says so and leaves nothing.
    Script.Ended keygen =
        hosts.attempt(
            "ann",
            """
            mkdir bare; mount -t tmpfs -o noexec none bare
            JAVA_OPTS=-Djava.io.tmpdir=missing antiphon keygen fine >/dev/null
            JAVA_OPTS=-Djava.io.tmpdir=missing antiphon keygen bare/dan || ls -A bare
            """);
    assertThat(folder.resolve("fine/card.json")).exists();
    assertThat(keygen.err()).contains("noexec");
    assertThat(keygen.out()).isEmpty();
  }

  /** Compares a histogram of 1,000 bins at 1 Mbit/s each way with the same on a fast link. */
  private void aSlowLinkCostsFewExtraBytes() throws Exception {
    double fast = histogramBytes();
    String shape = "tc qdisc %s dev %s root tbf rate 1mbit burst 4k latency 400ms";
    for (String user : USERS) {
      hosts.run(user, shape.formatted("add", "eth0"));
      hosts.run("wire", shape.formatted("add", "to-" + user));
    }
    double slow = histogramBytes();
    System.out.printf("ann sent %.0f bytes, and %.0f at 1 Mbit/s%n", fast, slow);
    assertThat(slow / fast).isBetween(0.9, 1.3);
    for (String user : USERS) {
      hosts.run(user, "tc qdisc del dev eth0 root");
      hosts.run("wire", "tc qdisc del dev to-" + user + " root");
    }
  }

  private double histogramBytes() throws Exception {
    double before = metric("ann", "sent_bytes_total");
    JsonNode release =
        ask("histogram --column v --bins 0,1,...,1000 --epsilon 1 --json --min-users 3");
    assertThat(release.get("users").asInt()).isEqualTo(3);
    return metric("ann", "sent_bytes_total") - before;
  }

  private void enrol(String hub, String... addresses) throws Exception {
    Run.of("keygen %s --server --address %s", folder.resolve("hub"), hub).text();
    for (String user : USERS) {
      String address = addresses[USERS.indexOf(user)];
      Run.of("keygen %s" + (address.isEmpty() ? "" : " --address " + address), folder.resolve(user))
          .text();
      Files.writeString(folder.resolve(user + "/data.csv"), "v\n1\n2\n1\n");
      set(user + "/node.conf", "policy { budget = 999, columns = [{name = v, type = number}] }");
    }
    hosts.run(
        "hub",
        "antiphon roster hub ann bob cat; for to in hub ann bob cat; do cp roster.json $to; done");
    for (String party : List.of("hub/server", "ann/node", "bob/node", "cat/node")) {
      set(party + ".conf", "http.bind = \"127.0.0.1:7500\"");
    }
  }

  private void filter(String host, String hook, String rules, String... peer) throws Exception {
    String text = peer.length == 0 ? rules : rules.formatted(hosts.address(peer[0]));
    hosts.run(
        host,
        "nft 'add table ip wall; add chain ip wall %1$s { type filter hook %1$s priority 0; %2$s; }'"
            .formatted(hook, text));
  }

  /** Drops every packet of the host's present connections, and tells neither end. */
  private void silenceConnections(String host) throws Exception {
    hosts.run(
        host,
        """
        nft 'add table ip nat-gone; add chain ip nat-gone in { type filter hook input priority 0; }'
        nft 'add chain ip nat-gone out { type filter hook output priority 0; }'
        ss -Htn state established | while read -r _ _ here there; do
          case $here in *127.0.0.1*) continue ;; esac
          nft add rule ip nat-gone in tcp sport ${there##*:} tcp dport ${here##*:} drop
          nft add rule ip nat-gone out tcp sport ${here##*:} tcp dport ${there##*:} drop
        done
        """);
  }

  private boolean hasRejoined(String user) {
    try {
      return Pattern.compile("(?s)is silent; trying again.*connected to the relay")
          .matcher(hosts.log(user))
          .find();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private boolean linksWork() throws Exception {
    String call =
        "curl -sSf -H \"Authorization: Bearer $(cat hub/token)\" 127.0.0.1:7500/v1/status";
    return new ObjectMapper().readTree(hosts.run("hub", call)).get("brokenLinks").isEmpty();
  }

  private double metric(String host, String name) throws Exception {
    String call = "curl -sSf 127.0.0.1:7500/metrics | sed -n 's/^antiphon_" + name + " //p'";
    return Double.parseDouble(hosts.run(host, call));
  }

  private String doctor(String user, String variables, int code) throws Exception {
    Script.Ended ended = hosts.attempt(user, variables + " antiphon doctor " + user);
    assertThat(ended.code()).as(ended.out() + ended.err()).isEqualTo(code);
    return oneLine(ended.out());
  }

  private void counts(String flags) throws Exception {
    assertThat(ask(COUNT + flags).get("estimate").asDouble()).isCloseTo(6, within(0.5));
  }

  private JsonNode ask(String query) throws Exception {
    Script.Ended ended = hosts.attempt("hub", "antiphon query hub " + query);
    assertThat(ended.code()).as(ended.err() + hosts.log("hub") + hosts.log("ann")).isZero();
    return new ObjectMapper().readTree(ended.out());
  }

  private void set(String file, String line) throws Exception {
    Files.writeString(folder.resolve(file), line + "\n", APPEND);
  }

  private static String oneLine(String page) {
    return page.replaceAll("\\s+", " ");
  }

  private static void recovers(String what, Callable<Boolean> condition) {
    long began = System.nanoTime();
    eventually(condition);
    System.out.printf("%s: back in %.1f s%n", what, (System.nanoTime() - began) / 1e9);
  }

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(250)).until(condition);
  }
}
