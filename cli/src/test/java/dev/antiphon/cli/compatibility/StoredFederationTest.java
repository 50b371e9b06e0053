package dev.antiphon.cli.compatibility;

import static dev.antiphon.cli.compatibility.FixtureCopy.PATIENCE;
import static dev.antiphon.cli.compatibility.FixtureCopy.USERS;
import static dev.antiphon.cli.compatibility.FixtureCopy.assertSpent;
import static dev.antiphon.cli.compatibility.FixtureCopy.json;
import static dev.antiphon.cli.compatibility.RecordedJson.MAPPER;
import static dev.antiphon.cli.compatibility.RecordedJson.assertCloseValues;
import static dev.antiphon.cli.compatibility.RecordedJson.assertSameFields;
import static dev.antiphon.cli.compatibility.RecordedJson.assertSameValues;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Today's code takes over the folders that release 0.1.0 left, through the public API alone. */
class StoredFederationTest {
  @TempDir Path root;
  private FixtureCopy copy;

  @Test
  void theFirstReleasesFederationOpensWholeAndCarriesOn() throws Exception {
    copy = new FixtureCopy(Fixture.FIRST, root);
    copy.assertStoppedAsRecorded();
    copy.moveToFreePorts();
    theOldChargesAndReleasesAreListed();
    try (Server server = Server.start(copy.folder("server"))) {
      assertSameValues(
          "the open round",
          MAPPER.readTree("{\"id\": \"committed\", \"state\": \"committed\"}"),
          json(copy.get("server", "/v1/releases/committed"), 202));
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
    JsonNode today = json(submit(Fixture.FIRST.read("committed-submission.json").get(0)), 200);
    JsonNode recorded = Fixture.FIRST.read("committed-release.json").get(0);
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
    assertCloseValues(
        "estimates", recorded.requiredAt("/result/estimates"), today.at("/result/estimates"));
  }

  private void everyOldIdReturnsItsRelease(Server server) throws Exception {
    List<JsonNode> submissions = Fixture.FIRST.read("submissions.jsonl");
    List<JsonNode> releases = Fixture.FIRST.read("releases.jsonl");
    assertThat(releases).hasSameSizeAs(submissions);
    for (int i = 0; i < releases.size(); i++) {
      JsonNode recorded = releases.get(i);
      String id = recorded.get("id").asText();
      assertThat(server.release(id)).contains(Release.fromJson(recorded.toString()));
      assertSameValues(id, recorded, json(copy.get("server", "/v1/releases/" + id), 200));
      assertSameValues(id, recorded, json(submit(submissions.get(i)), 200));
    }
    String sum = "query %s sum --column income --min 0 --max 250000 --epsilon 1 --id sum --json";
    assertThat(Run.of(sum, copy.folder("server")).json().get("estimate").asDouble())
        .isEqualTo(releases.get(0).requiredAt("/result/estimates/0/value").asDouble());
  }

  private void theHttpRepliesKeepTheirFields() throws Exception {
    for (JsonNode recorded : Fixture.FIRST.read("http.jsonl")) {
      String party = recorded.get("party").asText();
      String path = recorded.get("path").asText();
      HttpResponse<String> response =
          copy.call(
              party,
              path,
              recorded.get("token").asBoolean() ? copy.token(party) : null,
              recorded.get("body"));
      JsonNode today = json(response, recorded.get("code").asInt());
      assertSameFields(path, recorded.get("reply"), today);
      assertSameValues(path, recorded.at("/reply/error"), today.path("error"));
    }
  }

  private void aNewRoundAddsToTheOldCharges(List<Node> users) throws Exception {
    ObjectNode again = (ObjectNode) Fixture.FIRST.read("submissions.jsonl").get(0);
    JsonNode today = json(submit(again.put("id", "today")), 201);
    assertSameFields("today", Fixture.FIRST.read("releases.jsonl").get(0), today);
    assertSpent(users, "14.3");
  }

  private HttpResponse<String> submit(JsonNode submission) throws Exception {
    return copy.call("server", "/v1/queries", copy.token("server"), submission);
  }
}
