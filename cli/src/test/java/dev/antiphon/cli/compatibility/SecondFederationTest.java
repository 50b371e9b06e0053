package dev.antiphon.cli.compatibility;

import static dev.antiphon.cli.compatibility.FixtureCopy.PATIENCE;
import static dev.antiphon.cli.compatibility.FixtureCopy.USERS;
import static dev.antiphon.cli.compatibility.FixtureCopy.assertSpent;
import static dev.antiphon.cli.compatibility.FixtureCopy.json;
import static dev.antiphon.cli.compatibility.RecordedJson.assertCloseValues;
import static dev.antiphon.cli.compatibility.RecordedJson.assertSameValues;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Today's code takes over the folders that release 0.2.0 left, through the public API alone. */
class SecondFederationTest {
  @TempDir Path root;
  private FixtureCopy copy;

  @Test
  void theSecondReleasesFederationOpensWholeAndCarriesOn() throws Exception {
    copy = new FixtureCopy(Fixture.SECOND, root);
    copy.assertStoppedAsRecorded();
    theLogsTheApprovalsAndTheAnalystAreListed();
    copy.moveToFreePorts();
    try (Server server = Server.start(copy.folder("server"))) {
      assertThat(json(copy.get("server", "/v1/releases/committed"), 202).path("state").asText())
          .isEqualTo("committed");
      try (Node first = Node.start(copy.folder("user-1"));
          Node second = Node.start(copy.folder("user-2"));
          Node third = Node.start(copy.folder("user-3"))) {
        List<Node> users = List.of(first, second, third);
        await().atMost(PATIENCE).until(() -> server.status().present().equals(USERS));
        theCommittedRoundGivesTheSameTable(server);
        everyOldIdReturnsItsRelease();
        assertCharged(users, "23.5");

        theGivenApprovalAndThePauseHold(server);
        assertCharged(List.of(first, second), "23.625");
        assertSpent(List.of(third), "23.5");
        Run.of("resume %s", copy.folder("user-3")).text();

        thePaidRoundIsRunAgain(server);
        assertCharged(List.of(first, second), "23.625");
        assertSpent(List.of(third), "23.5");

        theWaitingQueryWaitsUntilItIsApproved(server);
        assertCharged(List.of(first, second), "23.875");
        theDeniedQueryStaysDenied(server);
        assertSpent(List.of(first), "23.875");
      }
    }
  }

  private void theLogsTheApprovalsAndTheAnalystAreListed() throws IOException {
    List<JsonNode> logs = recorded("logs.jsonl");
    for (int i = 0; i < USERS.size(); i++) {
      assertPrints(logs.get(i), "log %s --json", USERS.get(i));
    }
    assertPrints(recorded("approvals.json").get(0), "approve %s --json", "user-1");
    assertPrints(recorded("analysts.json").get(0), "analyst list %s --json", "server");
  }

  private void theCommittedRoundGivesTheSameTable(Server server) throws Exception {
    await().atMost(PATIENCE).until(() -> server.release("committed").isPresent());
    ObjectNode recorded = (ObjectNode) recorded("committed-release.json").get(0);
    // How much was sent again depends on timing.
    recorded.remove("bytes");
    assertCloseValues("committed", recorded, json(submit("committed"), 200));
  }

  private void everyOldIdReturnsItsRelease() throws Exception {
    List<JsonNode> submissions = recorded("submissions.jsonl");
    List<JsonNode> releases = recorded("releases.jsonl");
    assertThat(releases).hasSameSizeAs(submissions);
    for (int i = 0; i < releases.size(); i++) {
      assertSameValues("release " + i, releases.get(i), json(submit(submissions.get(i)), 200));
    }
  }

  private void theGivenApprovalAndThePauseHold(Server server) throws Exception {
    Release release = run(server, "approved");
    assertThat(release.participants()).containsExactly("user-1", "user-2");
    assertRefusedBy(release, "user-3", "paused");
  }

  /** The owner of user-1 approves each charge, so a second one would make this round wait. */
  private void thePaidRoundIsRunAgain(Server server) throws Exception {
    assertThat(server.release("paid")).isEmpty();
    assertThat(run(server, "paid").participants()).isEqualTo(USERS);
  }

  private void theWaitingQueryWaitsUntilItIsApproved(Server server) throws Exception {
    assertThat(json(submit("waiting"), 202).path("approvers"))
        .extracting(JsonNode::asText)
        .containsExactly("user-1");
    Run.of("approve %s waiting", copy.folder("user-1")).text();
    await().atMost(PATIENCE).until(() -> server.release("waiting").isPresent());
    assertThat(server.release("waiting").orElseThrow().participants()).isEqualTo(USERS);
  }

  private void theDeniedQueryStaysDenied(Server server) throws Exception {
    assertRefusedBy(run(server, "denied"), "user-1", "denied");
  }

  private static void assertRefusedBy(Release release, String user, String cause) {
    assertThat(release.refusals()).extracting(Refusal::user).containsExactly(user);
    assertThat(release.refusals().get(0).reason()).contains(cause);
  }

  /** The analyst has asked for every round, and so has paid as much as a user who was in all. */
  private void assertCharged(List<Node> users, String epsilon) throws Exception {
    assertSpent(users, epsilon);
    JsonNode analysts = json(copy.get("server", "/v1/analysts"), 200);
    assertThat(analysts.requiredAt("/analysts/0/spent").decimalValue())
        .isEqualByComparingTo(epsilon);
  }

  private void assertPrints(JsonNode recorded, String command, String party) throws IOException {
    assertSameValues(command + " " + party, recorded, Run.of(command, copy.folder(party)).json());
  }

  private Release run(Server server, String id) throws Exception {
    json(submit(id), 201);
    return server.release(id).orElseThrow();
  }

  private HttpResponse<String> submit(String id) throws Exception {
    return submit(recorded(id + "-submission.json").get(0));
  }

  private HttpResponse<String> submit(JsonNode submission) throws Exception {
    String token = Files.readString(Fixture.SECOND.resolve("expected/analyst-token")).strip();
    return copy.call("server", "/v1/queries", token, submission);
  }

  /** Leaves out the guarantee, whose wording is free to change. */
  private static List<JsonNode> recorded(String name) throws IOException {
    List<JsonNode> all = Fixture.SECOND.read(name);
    for (JsonNode one : all) {
      one.findParents("guarantee").forEach(result -> ((ObjectNode) result).remove("guarantee"));
    }
    return all;
  }
}
