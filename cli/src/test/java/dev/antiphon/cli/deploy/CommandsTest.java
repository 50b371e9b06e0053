package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import dev.antiphon.node.http.Submission;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A federation set up as the deployment guide says, asked through the commands and over HTTP. At
 * epsilon 30, noise of two sensitivities has a probability under 1e-9 in all.
 */
class CommandsTest {
  private static final String AGE = "--column age --min 0 --max 100";
  private static final String QUERY =
      """
      {"statistic": {"type": "count", "column": "ward", "value": "a"}, "epsilon": 1}""";
  private static final List<AutoCloseable> PARTIES = new ArrayList<>();
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  @TempDir static Path root;

  @BeforeAll
  static void followTheGuide() throws IOException {
    run("keygen @/hub --server").text();
    user("north", "budget = 1000");
    user("south", "budget = 1000");
    user("strict", "budget = 1, max-epsilon = 0.9");
    String made = run("roster @/north @/strict/card.json @/hub @/south --out @/r.json").text();
    assertThat(made)
        .contains("2 of 3 users", run("roster --show @/r.json").out().split("Finger")[1]);
    for (String party : List.of("hub", "north", "south", "strict")) {
      Files.copy(root.resolve("r.json"), root.resolve(party).resolve("roster.json"));
      // A busy machine must not pass for a dropout.
      Files.writeString(
          FolderLayout.of(root.resolve(party)).settings(),
          "timing { answer = 2m, silence = 2m }\n",
          StandardOpenOption.APPEND);
      PARTIES.add(
          party.equals("hub")
              ? Server.start(root.resolve(party))
              : Node.start(root.resolve(party)));
    }
    query("sum " + AGE + " --epsilon 0.1 --wait-for 3 --timeout 120").text();
  }

  private static void user(String name, String limits) throws IOException {
    assertThat(run("keygen @/" + name).text()).contains("http://127.0.0.1:");
    Path folder = root.resolve(name);
    Files.writeString(
        folder.resolve("data.csv"), "age;days;ward;name\n" + "40,5;1;a;x\n60;;b;y\n".repeat(50));
    Files.writeString(
        folder.resolve("node.conf"),
        """
        policy {
          columns = [
            {name = age, type = number}, {name = days, type = number, gaps = true}
            {name = ward, type = text}
          ]
          file.decimal = comma
          %s
        }
        """
            .formatted(limits),
        StandardOpenOption.APPEND);
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable party : PARTIES) {
      party.close();
    }
  }

  @Test
  void everyStatisticComesFromThoseWhoAgree() throws IOException {
    JsonNode sum = ask("sum " + AGE);
    assertThat(sum.get("estimate").asDouble()).isCloseTo(10_050, within(200.0));
    assertThat(sum.get("participants")).map(JsonNode::asText).containsExactly("north", "south");
    assertThat(sum.get("refusals").toString()).contains("strict", "limit of 0.9");
    assertThat(ask("mean " + AGE).get("estimate").asDouble()).isCloseTo(50.25, within(1.0));
    assertThat(ask("count --where ward=a").get("estimate").asDouble()).isCloseTo(100, within(2.0));
    assertThat(ask("histogram --column ward --categories a,b").at("/estimates/b").asDouble())
        .isCloseTo(100, within(2.0));
    assertThat(
            ask("vector --columns age,days --min 0,0 --max 100,1 --missing 0")
                .at("/estimates/days")
                .asDouble())
        .isCloseTo(100, within(2.0));
    assertThat(query("sum " + AGE + " --epsilon 1").text())
        .contains("north, south", "strict", "limit of 0.9");
  }

  @Test
  void aBudgetOfOneFitsOneTenthAndNineTenthsAndTheSameIdIsFree() throws IOException {
    String line = "sum " + AGE + " --epsilon 0.9 --id exact --json";
    JsonNode first = query(line).json();
    assertThat(first.get("users").asInt()).isEqualTo(3);
    assertThat(query(line).json().get("estimate")).isEqualTo(first.get("estimate"));
    assertThat(query(line.replace(" --json", "")).text()).contains("exact", "north, south, strict");
    assertThat(run("status @/strict").text()).contains("1 spent of 1, 0 left");
    fails(
        1, "sum " + AGE + " --epsilon 0.0001 --min-users 3", "strict refused: its privacy budget");
    fails(2, "sum " + AGE + " --epsilon 0.8 --id exact", "another query");
  }

  @Test
  void whatIsOutsideThePolicyOrTheRosterIsRefusedWithTheReason() {
    fails(1, "count --where name=x --epsilon 0.5", "has no column name");
    fails(1, "sum --column days --min 0 --max 1 --epsilon 0.5", "--missing");
    fails(1, "sum " + AGE + " --epsilon 0.5 --collusion 0", "collusion bound of at least");
    fails(2, "sum " + AGE + " --epsilon 0.5 --collusion 3", "collusion must be below");
    fails(2, "sum " + AGE + " --epsilon 0.5 --wait-for 4", "the roster has 3");
    fails(2, "sum " + AGE + " --epsilon 0.5 --id ../x", "--id");
    assertThat(run("query @/north sum " + AGE + " --epsilon 1").err()).contains("a user's folder");
    assertThat(run("roster @/hub @/north @/south --out @/north/keys.json").err())
        .contains("replaces only a roster");
  }

  @Test
  void aNodeChecksItsFileAndItsRosterAtStartUpAndQuotesNoCell() throws IOException {
    Files.writeString(root.resolve("in.csv"), "v\n1\n2\n");
    run("init @/t --users 2 --data @/in.csv").text();
    Path folder = root.resolve("t/user-1");
    Files.writeString(folder.resolve("data.csv"), "v\n1\nMrs Private\n");
    assertThatThrownBy(() -> Node.start(folder))
        .hasMessageContaining("line 3")
        .hasMessageNotContaining("Private");
    Run stopped = run("status @/t/user-1");
    assertThat(stopped.code()).isOne();
    assertThat(stopped.out()).contains("stopped", "0 spent of 100");

    Files.writeString(
        folder.resolve("node.conf"), "roster.fingerprint = ab", StandardOpenOption.APPEND);
    assertThatThrownBy(() -> Node.start(folder))
        .hasMessageContaining("not that of roster.fingerprint");
    Run early = run("query @/t/server count --where v=1 --epsilon 1 --timeout 0");
    assertThat(early.code()).isOne();
    assertThat(early.err()).contains("no server answered");
  }

  @Test
  void queriesThatWaitForUsersAreBoundedInTimeAndNumber() throws IOException {
    Files.writeString(root.resolve("two.csv"), "v\n1\n2\n");
    run("init @/empty --users 2 --data @/two.csv").text();
    Query count = Query.count("v", "1").epsilon(Epsilon.of(1)).build();
    List<CompletionStage<Outcome>> waiting = new ArrayList<>();
    try (Server server = Server.start(root.resolve("empty/server"))) {
      Run late = run("query @/empty/server count --where v=1 --epsilon 1 --wait-for 2 --timeout 0");
      assertThat(late.code()).isOne();
      assertThat(late.err()).contains("for 2 users, and 0 came; missing: user-1, user-2");
      for (int i = 0; i <= 256; i++) {
        waiting.add(server.submit(Submission.of(count).withWaitFor(2, Submission.MAX_WAIT)));
      }
      assertThat(waiting.remove(256))
          .isCompletedWithValueMatching(
              outcome -> ((Outcome.Failed) outcome).reason() == Outcome.Reason.BUSY);
      assertThat(waiting).allSatisfy(outcome -> assertThat(outcome).isNotDone());
    }
    assertThat(waiting).allSatisfy(outcome -> assertThat(outcome).isCompletedExceptionally());
  }

  @Test
  void theApiReleasesOnceAndReadsBack() throws Exception {
    String body = "{\"id\": \"api\", \"query\": " + QUERY + "}";
    HttpResponse<String> first = call("hub", "/v1/queries", body, true);
    assertThat(first.statusCode()).as(first.body()).isEqualTo(201);
    for (HttpResponse<String> again :
        List.of(
            call("hub", "/v1/queries", body, true), call("hub", "/v1/releases/api", null, true))) {
      assertThat(again.statusCode()).isEqualTo(200);
      assertThat(again.body()).isEqualTo(first.body());
    }
    assertThat(call("hub", "/v1/releases", null, true).body()).startsWith("{\"ids\":[\"api\"");
    assertThat(call("hub", "/metrics", null, false).body())
        .contains("antiphon_parties_present 3.0", "antiphon_queries_total{outcome=\"repeated\"}");
    assertThat(call("strict", "/metrics", null, false).body())
        .contains("antiphon_budget_epsilon 1.0");
    assertThat(call("strict", "/health", null, false).statusCode()).isEqualTo(200);
  }

  @Test
  void theApiRefusesWhatItShould() throws Exception {
    String valid = "{\"query\": " + QUERY;
    assertThat(call("hub", "/v1/queries", valid + "}", false).statusCode()).isEqualTo(401);
    assertThat(call("north", "/v1/status", null, false).statusCode()).isEqualTo(401);
    assertThat(call("north", "/v1/queries", valid + "}", true).statusCode()).isEqualTo(404);
    assertThat(call("hub", "/v1/releases/x'--", null, true).statusCode()).isEqualTo(404);
    assertThat(call("hub", "/v1/queries", null, true).statusCode()).isEqualTo(405);
    assertThat(call("hub", "/v1/queries", " ".repeat((4 << 20) + 1), true).statusCode())
        .isEqualTo(413);
    for (String bad :
        List.of(
            "",
            "[".repeat(100_000),
            valid + ", \"colusion\": 1}",
            valid + ", \"collusion\": 1.5}",
            valid + ", \"id\": 7}",
            valid + ", \"waitSeconds\": 99999}",
            valid.replace("\"epsilon\": 1", "\"epsilon\": 1e999999999") + "}",
            "{\"query\": {\"statistic\": {\"type\": \"noise\", \"samples\": 1, \"sensitivity\": 1}, \"epsilon\": 1}}")) {
      HttpResponse<String> response = call("hub", "/v1/queries", bad, true);
      assertThat(response.statusCode()).as(response.body()).isEqualTo(400);
    }
  }

  private static HttpResponse<String> call(String party, String path, String body, boolean token)
      throws Exception {
    FolderLayout layout = FolderLayout.of(root.resolve(party));
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + layout.readCommon().http() + path))
            .header("Authorization", "Bearer " + (token ? layout.readToken() : "0".repeat(64)));
    if (body != null) {
      request.POST(HttpRequest.BodyPublishers.ofString(body));
    }
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  private static void fails(int code, String line, String reason) {
    Run run = query(line);
    assertThat(run.err()).contains(reason);
    assertThat(run.code()).isEqualTo(code);
  }

  private static JsonNode ask(String line) throws IOException {
    return query(line + " --epsilon 30 --json").json();
  }

  private static Run query(String line) {
    return run("query @/hub " + line);
  }

  /** Runs a line in which @ stands for the test's folder. */
  private static Run run(String line) {
    List<String> words = List.of(line.split(" "));
    return Run.of(
        "%s ".repeat(words.size()),
        words.stream().map(word -> word.replace("@", root.toString())).toArray());
  }
}
