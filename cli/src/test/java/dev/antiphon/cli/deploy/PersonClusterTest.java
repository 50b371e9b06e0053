package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.deploy.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Nodes whose policies protect people. */
class PersonClusterTest {
  private static final String HEADER = "id,age\n";
  private static final String SQL = "SELECT COUNT(*) AS n, AVG(age) AS age FROM data";
  private static final String PEOPLE =
      "sql %s --bounds age=0:100 --person id --max-rows 2 --epsilon 30 --json";

  @TempDir Path root;

  @Test
  @Timeout(300)
  void nothingButTheTableDiffersBetweenAnEmptyUserAndAFullOne() throws Exception {
    TrialParties empty =
        TrialParties.init(root.resolve("a"), HEADER + rows(30), " --person id", "row-cap = 5000");
    // A copy has the same roster, so not even the fingerprint may differ.
    try (Stream<Path> files = Files.walk(root.resolve("a"))) {
      for (Path file : files.toList()) {
        Files.copy(
            file,
            root.resolve("b").resolve(root.resolve("a").relativize(file)),
            StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
    Files.writeString(root.resolve("a/user-1/data.csv"), HEADER);
    Files.writeString(root.resolve("b/user-1/data.csv"), HEADER + rows(1000));
    List<String> first = shown(empty);
    assertThat(shown(new TrialParties(root.resolve("b")))).isEqualTo(first);

    empty.append("user-1", "policy.person = age");
    assertThatThrownBy(() -> Node.start(root.resolve("a/user-1")))
        .hasMessageContaining("policy.person cannot change");
    Path settings = root.resolve("b/user-1/node.conf");
    Files.writeString(
        settings, Files.readString(settings).replaceAll("(?m)^ *(person|row-cap) = .*", ""));
    assertThatThrownBy(() -> Node.start(root.resolve("b/user-1")))
        .hasMessageContaining("policy.person cannot change");
  }

  @Test
  void aNodeDoesNotStartAboveItsCapOrWithARowOfNobodyAndMayChangeItsUnitBeforeACharge()
      throws IOException {
    TrialParties parties =
        TrialParties.init(root, HEADER + rows(30), " --person id", "row-cap = 100");
    Path user = root.resolve("user-1");
    Files.writeString(user.resolve("data.csv"), HEADER + rows(41));
    assertThatThrownBy(() -> Node.start(user))
        .hasMessageContaining("cap of 100")
        .hasMessageNotContaining("123");
    Files.writeString(user.resolve("data.csv"), HEADER + "a,1\n,2\n");
    assertThatThrownBy(() -> Node.start(user)).hasMessageContaining("line 3");
    Files.writeString(user.resolve("data.csv"), HEADER + rows(3));
    Node.start(user).close();
    parties.append("user-1", "policy.person = age");
    Node.start(user).close();
  }

  @Test
  @Timeout(300)
  void nodesTurnEachPersonIntoOneRowWithTheTypesAndLengthsOfTheirPolicies() throws Exception {
    String table =
        "id,seen,dx\n"
            + IntStream.range(0, 90)
                .mapToObj(
                    i -> "p%d,2031-05-04 %02d:30,E1%d.9\n".formatted(i % 30, 8 * (i / 30), i % 2))
                .collect(Collectors.joining());
    String policy =
        "row-cap = 100, columns = [{name = id, type = text}, {name = seen, type = timestamp, min = \"2031-01-01\", max = \"2031-12-31\"}, {name = dx, type = text, max-length = 8}]";
    String sql =
        "SELECT COUNT(*) AS n FROM (SELECT id, MIN(seen) a, MAX(seen) b FROM data WHERE dx LIKE '%11%' GROUP BY id) WHERE b - a = INTERVAL '16' HOUR";
    try (TrialParties parties = TrialParties.init(root, table, " --person id", policy)) {
      parties.start();
      JsonNode answer = parties.query("sql %s --person id --epsilon 30 --json", sql).json();

      assertThat(answer.at("/table/0/n").asInt()).isEqualTo(15);
      assertThat(answer.get("notes").toString()).contains("first 8 characters of dx");
      assertThat(parties.call("server", "/v1/schema", null).body())
          .contains("2031-12-31T23:59:59.999999Z");
    }
  }

  @Test
  void initGivesAllOfAPersonsRowsToOneUser() throws IOException {
    TrialParties.init(root, HEADER + rows(90), " --person id", "");
    List<Long> sizes = new ArrayList<>();
    for (String user : TrialParties.USERS) {
      sizes.addAll(
          Files.readAllLines(root.resolve(user).resolve("data.csv")).stream()
              .skip(1)
              .collect(Collectors.groupingBy(line -> line, Collectors.counting()))
              .values());
    }
    assertThat(sizes).hasSize(90).containsOnly(3L);
  }

  /** Returns all that an analyst and an onlooker see, but for the noisy table and the traffic. */
  private static List<String> shown(TrialParties parties) throws Exception {
    try (parties) {
      List<String> shown = new ArrayList<>();
      ObjectNode answer = (ObjectNode) parties.start().query(PEOPLE + " --id one", SQL).json();
      assertThat(answer.get("participants")).hasSize(3);
      assertThat(answer.has("rows")).isFalse();
      assertThat(answer.at("/table/0/n").asInt()).isPositive();
      shown.add(
          answer.without(List.of("table", "intervals95", "notes", "bytes", "seconds")).toString());
      shown.add(parties.query(PEOPLE + " --explain", SQL).text());
      assertThat(parties.call("server", "/v1/releases/one", null).body())
          .doesNotContainPattern("\"rows\":-?[0-9]");
      for (String rowLevel :
          List.of("sql %s --bounds age=0:100", "mean --column age --min 0 --max 100")) {
        Run refused = parties.query(rowLevel + " --epsilon 1 --id two", SQL);
        assertThat(refused.code()).isOne();
        assertThat(refused.err()).contains("--person id --max-rows N");
      }
      Processes.eventually(
          () ->
              parties.statuses().stream()
                  .allMatch(status -> status.openRounds() == 0 && status.absent().isEmpty()));
      parties.statuses().forEach(status -> shown.add(status.toJson()));
      parties
          .call("user-1", "/metrics", null)
          .body()
          .lines()
          .filter(line -> !line.matches("antiphon_(packets_|sent_bytes|received_bytes).*"))
          .forEach(shown::add);
      assertThat(shown).contains("antiphon_spent_epsilon 30.0");
      return shown;
    }
  }

  private static String rows(int people) {
    return IntStream.range(0, 3 * people)
        .mapToObj(i -> "p" + i % people + ",40\n")
        .collect(Collectors.joining());
  }
}
