package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * SQL on three nodes whose policies give the bounds and the keys. A step of noise has an epsilon of
 * 15, so it exceeds two sensitivities with a probability under 1e-12.
 */
class SqlClusterTest {
  private static final String SQL =
      "SELECT ward, COUNT(*) AS n, AVG(age) AS age FROM data WHERE age >= 25 GROUP BY ward";
  private static final String COLUMNS =
      "columns = [{name = age, type = number, min = 0, max = %s}, {name = ward, type = text, keys = [%s]}]";

  @TempDir Path root;

  @Test
  @Timeout(300)
  void everyRouteGivesTheTableAndARepeatedIdGivesItAgainWhileTheUsersAreAway() throws Exception {
    String table = "age,ward\n" + "40,east\n200,east\n20,east\n30,west\n50,north\n".repeat(300);
    try (TrialParties parties = TrialParties.init(root, table, "", COLUMNS.formatted(70, "east"))) {
      parties.append("user-2", "policy." + COLUMNS.formatted(80, "west, east"));
      parties.start();
      JsonNode first = parties.query("sql %s --epsilon 30 --id first --json", SQL).json();
      assertThat(first.get("table").findValuesAsText("ward"))
          .containsExactlyInAnyOrder("east", "west");
      assertThat(first.get("participants")).hasSize(3);

      HttpResponse<String> posted = parties.call("server", "/v1/queries", body(SQL));
      assertThat(posted.statusCode()).as(posted.body()).isEqualTo(201);
      assertRight(Release.fromJson(posted.body()));
      Submission fromJava = Submission.ofSql("java", SqlQuery.of(SQL, Epsilon.of(30)));
      Release release =
          ((Outcome.Released) parties.server().submit(fromJava).toCompletableFuture().get())
              .release();
      assertRight(release);

      nothingElseSpends(parties);
      parties.close();
      parties.startServer();
      assertThat(parties.query("sql %s --epsilon 30 --id first --json", SQL).json().get("table"))
          .isEqualTo(first.get("table"));
      assertThat(parties.server().submit(fromJava).toCompletableFuture().get())
          .isEqualTo(new Outcome.Released(release, true));
    }
  }

  private static void nothingElseSpends(TrialParties parties) throws Exception {
    assertThat(parties.query("sql %s --epsilon 1 --explain", SQL).text())
        .contains("age in [25, 80]", "hourglass");
    assertThat(parties.call("server", "/v1/explain", body(SQL)).body())
        .contains("\"noise\":\"hourglass\"");
    parties
        .query("sql %s --epsilon 1", "SELECT AVG(height) FROM data")
        .assertRefused("column 12", "the columns are age, ward");
    parties.query("sql %s --epsilon 1", "SELECT AVG(ward) FROM data").assertRefused("mixed types");
    parties
        .query("sql %s --epsilon 1", "SELECT COUNT(*) FROM data GROUP BY age")
        .assertRefused("--keys age=");
    parties.query("sql %s --epsilon 1 --bounds aeg=0:1", SQL).assertRefused("given for aeg");
    parties.query("sql %s --epsilon 29 --id first", SQL).assertRefused("another query");
    HttpResponse<String> bad =
        parties.call("server", "/v1/queries", body("SELECT MAX(age) FROM data"));
    assertThat(bad.statusCode()).isEqualTo(400);
    assertThat(bad.body()).contains("column 8");
    Run people = parties.query("sql %s --epsilon 1 --person ward --max-rows 1", SQL);
    assertThat(people.code()).isOne();
    assertThat(people.err()).contains("leave out --person");
    for (String user : TrialParties.USERS) {
      assertThat(parties.call(user, "/metrics", null).body())
          .contains("antiphon_spent_epsilon 90.0");
    }
  }

  private static void assertRight(Release release) {
    ResultTable table = release.result().table();
    int east = table.cell(0, "ward").value().equals("east") ? 0 : 1;
    assertThat(table.cell(east, "n").number()).isCloseTo(600, within(2.0));
    assertThat(table.cell(east, "age").number()).isCloseTo(60, within(1.0));
    assertThat(table.cell(1 - east, "age").number()).isCloseTo(30, within(1.0));
    assertThat(Release.fromJson(release.toJson())).isEqualTo(release);
  }

  private static String body(String sql) {
    return "{\"query\": {\"sql\": \"" + sql + "\", \"epsilon\": 30}}";
  }
}
