package dev.antiphon.cli.compatibility;

import static dev.antiphon.cli.compatibility.FixtureCopy.PARTIES;
import static dev.antiphon.cli.compatibility.FixtureCopy.USERS;
import static dev.antiphon.cli.compatibility.RecordedJson.MAPPER;
import static dev.antiphon.cli.compatibility.RecordedJson.assertSameFields;
import static dev.antiphon.cli.compatibility.RecordedJson.assertSameValues;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Today's code takes over the folders that release 0.1.0 left, through the public API alone. */
class StoredFederationTest {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  @TempDir Path root;
  private FixtureCopy copy;

  @Test
  void theFirstReleasesFederationOpensWholeAndCarriesOn() throws Exception {
    copy = new FixtureCopy(root);
    theStoppedPartiesShowTheSameBudgetsAndRoster();
    copy.moveToFreePorts();
    theOldChargesAndReleasesAreListed();
    try (Server server = Server.start(copy.folder("server"))) {
      assertSameValues(
          "the open round",
          MAPPER.readTree("{\"id\": \"committed\", \"state\": \"committed\"}"),
          json(call("server", "/v1/releases/committed", true, null), 202));
      try (Node first = Node.start(copy.folder("user-1"));
          Node second = Node.start(copy.folder("user-2"));
          Node third = Node.start(copy.folder("user-3"))) {
        List<Node> users = List.of(first, second, third);
        await().atMost(PATIENCE).until(() -> server.status().present().equals(USERS));
        theCommittedRoundGivesTheSameEstimates(server);
        everyOldIdReturnsItsRelease(server);
        assertSpent(users, "13.3");
        theHttpRepliesKeepTheirFields();
        aNewRoundAddsToTheOldCharges(users);
      }
    }
  }

  private void theStoppedPartiesShowTheSameBudgetsAndRoster() throws IOException {
    List<JsonNode> recorded = RecordedJson.read("statuses.jsonl");
    for (int i = 0; i < PARTIES.size(); i++) {
      String party = PARTIES.get(i);
      Run status = Run.of("status %s --json", copy.folder(party));
      assertSameValues(party + status.err(), recorded.get(i), MAPPER.readTree(status.out()));
      Card card = Card.read(copy.folder(party));
      Card listed = copy.roster(party).cards().get(i);
      assertThat(card).hasToString(listed.toString());
      assertThat(card.certificate()).isEqualTo(listed.certificate());
    }
  }

  private void theOldChargesAndReleasesAreListed() throws IOException {
    JsonNode log = MAPPER.readTree(Run.of("log %s --json", copy.folder("user-1")).out());
    assertThat(log.path("entries")).hasSize(13).allMatch(entry -> !entry.has("time"));
    assertThat(log.at("/entries/0/spent").asText()).isEqualTo("13.3");
    assertThat(Run.of("log %s", copy.folder("user-1")).text())
        .contains("committed", "not recorded");
    assertThat(Run.of("releases %s", copy.folder("server")).text()).contains("sum of income");
  }

  private void theCommittedRoundGivesTheSameEstimates(Server server) throws Exception {
    await().atMost(PATIENCE).until(() -> server.release("committed").isPresent());
    JsonNode today = json(submit(RecordedJson.read("committed-submission.json").get(0)), 200);
    JsonNode recorded = RecordedJson.read("committed-release.json").get(0);
    assertSameFields("committed", recorded, today);
    for (String field :
        List.of(
            "/fingerprint",
            "/participants",
            "/attempts",
            "/result/rows",
            "/result/collusion",
            "/result/epsilon",
            "/result/estimates/0/label",
            "/result/estimates/0/value",
            "/result/estimates/1/label",
            "/result/estimates/1/value")) {
      assertSameValues(field, recorded.requiredAt(field), today.at(field));
    }
    // An interval comes from Math's functions, whose last digits differ between platforms.
    for (String end : List.of("0/low", "0/high", "1/low", "1/high")) {
      String field = "/result/estimates/" + end;
      assertThat(today.at(field).asDouble())
          .isCloseTo(recorded.requiredAt(field).asDouble(), withinPercentage(1e-7));
    }
  }

  private void everyOldIdReturnsItsRelease(Server server) throws Exception {
    List<JsonNode> submissions = RecordedJson.read("submissions.jsonl");
    List<JsonNode> releases = RecordedJson.read("releases.jsonl");
    assertThat(releases).hasSameSizeAs(submissions);
    for (int i = 0; i < releases.size(); i++) {
      JsonNode recorded = releases.get(i);
      String id = recorded.get("id").asText();
      assertThat(server.release(id)).contains(Release.fromJson(recorded.toString()));
      assertSameValues(id, recorded, json(call("server", "/v1/releases/" + id, true, null), 200));
      assertSameValues(id, recorded, json(submit(submissions.get(i)), 200));
    }
    String sum = "query %s sum --column income --min 0 --max 250000 --epsilon 1 --id sum --json";
    assertThat(Run.of(sum, copy.folder("server")).json().get("estimate").asDouble())
        .isEqualTo(releases.get(0).requiredAt("/result/estimates/0/value").asDouble());
  }

  private void theHttpRepliesKeepTheirFields() throws Exception {
    for (JsonNode recorded : RecordedJson.read("http.jsonl")) {
      String path = recorded.get("path").asText();
      HttpResponse<String> response =
          call(
              recorded.get("party").asText(),
              path,
              recorded.get("token").asBoolean(),
              recorded.get("body"));
      JsonNode today = json(response, recorded.get("code").asInt());
      assertSameFields(path, recorded.get("reply"), today);
      assertSameValues(path, recorded.at("/reply/error"), today.path("error"));
    }
  }

  private void aNewRoundAddsToTheOldCharges(List<Node> users) throws Exception {
    ObjectNode again = (ObjectNode) RecordedJson.read("submissions.jsonl").get(0);
    JsonNode today = json(submit(again.put("id", "today")), 201);
    assertSameFields("today", RecordedJson.read("releases.jsonl").get(0), today);
    assertSpent(users, "14.3");
  }

  private static void assertSpent(List<Node> users, String epsilon) {
    for (Node user : users) {
      assertThat(user.status().budget().spent()).isEqualByComparingTo(new BigDecimal(epsilon));
    }
  }

  private HttpResponse<String> submit(JsonNode submission) throws Exception {
    return call("server", "/v1/queries", true, submission);
  }

  private HttpResponse<String> call(String party, String path, boolean token, JsonNode body)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + copy.httpAddress(party) + path))
            .timeout(PATIENCE);
    if (token) {
      request.header("Authorization", "Bearer " + copy.token(party));
    }
    if (body != null) {
      request.POST(BodyPublishers.ofString(body.toString()));
    }
    return HTTP.send(request.build(), BodyHandlers.ofString());
  }

  private static JsonNode json(HttpResponse<String> response, int code) throws IOException {
    assertThat(response.statusCode()).as("%s: %s", response.uri(), response.body()).isEqualTo(code);
    return MAPPER.readTree(response.body());
  }
}
