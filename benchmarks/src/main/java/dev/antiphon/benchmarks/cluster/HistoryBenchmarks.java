package dev.antiphon.benchmarks.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.antiphon.common.internal.Sha256;
import dev.antiphon.node.config.Trial;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.http.UnreachableException;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.round.Outcome;
import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;

/** A server and a node with a long history, and the start of the demo. */
public final class HistoryBenchmarks {
  private static final int ROUNDS = 100_000;
  private static final String ID = "the-real-round";

  private record Row(String kind, String id, String value) {}

  private HistoryBenchmarks() {}

  /** Runs one real round, copies its records to make 100,000, and times both parties on those. */
  public static void run(Path scratch, BiConsumer<String, String> row)
      throws IOException, InterruptedException {
    Path root = scratch.resolve("history");
    runOneRound(root);
    try {
      multiply(root.resolve("server/releases.db"));
      multiply(root.resolve("user-1/ledger.db"));
    } catch (SQLException e) {
      throw new IOException(e);
    }
    row.accept(
        "A server with 100,000 releases",
        time("server", root.resolve("server"), "releases", "round-" + ROUNDS / 2));
    row.accept(
        "A node with 100,000 charges and their releases",
        time("node", root.resolve("user-1"), "log", "" + ROUNDS / 2));
    row.accept("antiphon demo, until it prints its addresses", demo());
  }

  private static void runOneRound(Path root) throws IOException, InterruptedException {
    DataFile data = DataFile.of(Path.of("config/example.csv"), FileSettings.defaults());
    Trial.create(root, 2, 1, data, new BigDecimal(1_000_000));
    SqlQuery query =
        SqlQuery.of("SELECT region, COUNT(*), AVG(age) FROM data GROUP BY 1", Epsilon.of(1))
            .withKeys("region", List.of("north", "south", "east", "west"))
            .withBounds("age", Bounds.of(18, 90));
    try (Server server = Server.start(root.resolve("server"));
        Node first = Node.start(root.resolve("user-1"));
        Node second = Node.start(root.resolve("user-2"))) {
      Submission submission = Submission.ofSql(ID, query).withWaitFor(2, Duration.ofMinutes(1));
      Outcome outcome = server.submit(submission).toCompletableFuture().join();
      if (!(outcome instanceof Outcome.Released)) {
        throw new IllegalStateException("the round did not end in a release: " + outcome);
      }
      while (first.status().openRounds() + second.status().openRounds() > 0) {
        Thread.sleep(20);
      }
    }
  }

  /** Writes the stored format in one transaction, since real rounds would take hours. */
  private static void multiply(Path file) throws SQLException {
    try (Connection db = DriverManager.getConnection("jdbc:sqlite:" + file);
        Statement statement = db.createStatement();
        PreparedStatement put = db.prepareStatement("REPLACE INTO records VALUES (?, ?, ?, ?)")) {
      db.setAutoCommit(false);
      List<Row> real = new ArrayList<>();
      try (ResultSet rows = statement.executeQuery("SELECT kind, id, value FROM records")) {
        while (rows.next()) {
          real.add(new Row(rows.getString(1), rows.getString(2), rows.getString(3)));
        }
      }
      for (int number = 2; number <= ROUNDS; number++) {
        String id = "round-" + number;
        for (Row one : real) {
          String value = one.value().replace(ID, id);
          if (one.id().equals(ID)) {
            put(put, one.kind(), id, value);
          } else if (one.kind().equals("log")) {
            String numbered = value.replace("\"number\":1,", "\"number\":" + number + ",");
            put(put, "log", String.format(Locale.ROOT, "%019d", number), numbered);
          } else if (one.kind().equals("total") && number == ROUNDS) {
            put(put, "total", one.id(), "" + ROUNDS);
          }
        }
      }
      long seal = 0;
      try (ResultSet rows = statement.executeQuery("SELECT checksum FROM records")) {
        while (rows.next()) {
          seal ^= rows.getLong(1);
        }
      }
      statement.executeUpdate("UPDATE seal SET checksum = " + seal);
      db.commit();
    }
  }

  private static void put(PreparedStatement put, String kind, String id, String value)
      throws SQLException {
    put.setString(1, kind);
    put.setString(2, id);
    put.setString(3, value);
    put.setLong(4, ByteBuffer.wrap(Sha256.of(kind + '\n' + id + '\n' + value)).getLong());
    put.executeUpdate();
  }

  private static String time(String command, Path folder, String list, String middle)
      throws IOException, InterruptedException {
    ApiClient client = ApiClient.of(folder);
    long bytes = Files.size(folder.resolve(command.equals("server") ? "releases.db" : "ledger.db"));
    long began = System.nanoTime();
    Process party =
        ReleaseLauncher.antiphon(command, folder.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      while (!hasEveryRound(client)) {
        if (!party.isAlive()) {
          throw new IllegalStateException("the " + command + " did not start");
        }
        Thread.sleep(20);
      }
      double start = secondsSince(began);
      return String.format(
          Locale.ROOT,
          "%d MB; starts in %.1f s; its first page of 100 in %.2f s, and one from the middle in %.2f s",
          bytes / 1_000_000,
          start,
          page(client, "/v1/" + list + "?limit=100"),
          page(client, "/v1/" + list + "?limit=100&before=" + middle));
    } finally {
      party.destroy();
      party.waitFor();
    }
  }

  private static boolean hasEveryRound(ApiClient client) {
    try {
      long rounds = client.status().rounds();
      if (rounds != ROUNDS) {
        throw new IllegalStateException("the party has " + rounds + " rounds");
      }
      return true;
    } catch (UnreachableException starting) {
      return false;
    }
  }

  private static double page(ApiClient client, String target) throws IOException {
    long began = System.nanoTime();
    String reply = client.call("GET", target, "");
    double seconds = secondsSince(began);
    JsonNode page = new ObjectMapper().readTree(reply);
    if (page.path("releases").size() != 100 && !page.at("/entries/99").has("release")) {
      throw new IllegalStateException("the page is not whole");
    }
    return seconds;
  }

  private static String demo() throws IOException, InterruptedException {
    long began = System.nanoTime();
    Process demo = ReleaseLauncher.antiphon("demo").redirectErrorStream(true).start();
    try (BufferedReader out = demo.inputReader(UTF_8)) {
      if (out.lines().noneMatch(line -> line.contains("#token="))) {
        throw new IllegalStateException("the demo did not start");
      }
      return String.format(Locale.ROOT, "%.1f s", secondsSince(began));
    } finally {
      demo.destroy();
      demo.waitFor();
    }
  }

  private static double secondsSince(long began) {
    return (double) (System.nanoTime() - began) / 1e9;
  }
}
