package dev.antiphon.node.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.node.config.Trial;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.input.Table;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.UserMachine;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The same queries on two tables with the same row count must show the same to an onlooker. */
class PublicFiguresTest {
  private static final String SPARSE = "v,city\n" + "1,a\n" + ",\n".repeat(1999);
  private static final String FULL =
      IntStream.range(0, 2000)
          .mapToObj(i -> i + "000.5,ZÜRICH " + "é".repeat(i % 90) + i + "\n")
          .collect(Collectors.joining("", "v,city\n", ""));
  private static final List<Query> QUERIES =
      Stream.of(
              Query.count("city", "a"),
              Query.histogram("city", List.of("a", "zürich 0")),
              Query.mean("v", Bounds.of(0, 1000), Missing.skip()))
          .map(query -> query.epsilon(Epsilon.of(1)).build())
          .toList();

  /** These follow a real machine's timing, so they are compared on a clock that stands still. */
  private static final Set<String> TRAFFIC =
      Set.of(
          "antiphon_clock_overruns_total",
          "antiphon_packets_sent_total",
          "antiphon_packets_received_total",
          "antiphon_packets_resent_total",
          "antiphon_packets_replayed_total",
          "antiphon_packets_misaddressed_total",
          "antiphon_sent_bytes_total",
          "antiphon_received_bytes_total");

  @TempDir Path folder;

  @Test
  @Timeout(180)
  void aNodesMetricsAndStatusDoNotDependOnItsCells() throws Exception {
    DataFile seed = file("seed.csv", "v,city\n1,a\n,b\n2,\n");
    Trial.create(folder.resolve("a"), 2, 1, seed, BigDecimal.TEN);
    // A copy has the same roster, so not even the fingerprint may differ.
    try (Stream<Path> files = Files.walk(folder.resolve("a"))) {
      for (Path file : files.toList()) {
        Path copy = folder.resolve("b").resolve(folder.resolve("a").relativize(file));
        Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES);
      }
    }

    List<String> sparse = shown(folder.resolve("a"), SPARSE);

    assertThat(sparse)
        .contains("antiphon_spent_epsilon 3.0")
        .noneMatch(line -> line.contains("heap"));
    assertThat(shown(folder.resolve("b"), FULL)).isEqualTo(sparse);
  }

  @Test
  void trafficDoesNotDependOnTheCells() throws IOException {
    assertThat(traffic(FULL)).isEqualTo(traffic(SPARSE)).allMatch(party -> party.bytesSent() > 0);
  }

  private static List<String> shown(Path root, String table) throws Exception {
    Files.writeString(root.resolve("user-1/data.csv"), table);
    try (Server server = Server.start(root.resolve("server"));
        Node node = Node.start(root.resolve("user-1"));
        Node other = Node.start(root.resolve("user-2"))) {
      for (Query query : QUERIES) {
        Submission submission = Submission.of(query).withWaitFor(2, Duration.ofSeconds(60));
        assertThat(server.submit(submission).toCompletableFuture().get())
            .isInstanceOf(Outcome.Released.class);
      }
      while (!isSettled(node.status()) || !isSettled(other.status())) {
        Thread.sleep(20);
      }
      assertThat(metrics(root.resolve("server"))).anyMatch(line -> line.contains("heap_used"));
      return Stream.concat(
              Stream.of(node.status().toJson(), server.status().toJson()),
              metrics(root.resolve("user-1")).filter(line -> !TRAFFIC.contains(line.split(" ")[0])))
          .toList();
    }
  }

  private static boolean isSettled(Status status) {
    return status.openRounds() == 0 && status.absent().isEmpty();
  }

  private static Stream<String> metrics(Path party) throws IOException {
    URI uri = URI.create("http://" + FolderLayout.of(party).readCommon().http() + "/metrics");
    try (InputStream in = uri.toURL().openStream()) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).lines();
    }
  }

  private List<Traffic> traffic(String text) throws IOException {
    Table table =
        Table.load(
            file("table.csv", text),
            List.of(
                new Column("v", Column.Type.NUMBER, true),
                new Column("city", Column.Type.TEXT, true)));
    List<Identity> keys =
        Stream.generate(() -> Identity.generate(new SecureRandom())).limit(3).toList();
    Roster roster = Roster.of(keys.get(0), keys.subList(1, 3));
    List<Outcome> outcomes = new ArrayList<>();
    ServerMachine server = ServerMachine.builder(roster, keys.get(0), outcomes::add).build();
    List<Party> parties =
        List.of(
            server,
            UserMachine.builder(roster, keys.get(1), table).policy(Policy.unrestricted()).build(),
            UserMachine.builder(roster, keys.get(2), table).policy(Policy.unrestricted()).build());
    for (Query query : QUERIES) {
      Deque<Packet> packets =
          new ArrayDeque<>(server.submit(Request.of("r" + outcomes.size(), query), 0));
      while (!packets.isEmpty()) {
        Packet packet = packets.remove();
        packets.addAll(parties.get(packet.to().number()).receive(packet.bytes(), 0));
        parties.forEach(party -> packets.addAll(party.tick(0)));
      }
    }
    assertThat(outcomes).hasSameSizeAs(QUERIES).hasOnlyElementsOfType(Outcome.Released.class);
    return parties.stream().map(Party::traffic).toList();
  }

  private DataFile file(String name, String text) throws IOException {
    return DataFile.of(
        Files.writeString(folder.resolve(name), text),
        FileSettings.defaults().with("blank-rows", "keep"));
  }
}
