package dev.antiphon.node.deploy;

import static dev.antiphon.node.deploy.Hospitals.COUNT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.node.deploy.Hospitals.Answer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(180)
class OwnersAndAnalystsTest {
  private static final List<String> OPEN_TO_ANALYSTS =
      List.of("/v1/queries", "/v1/explain", "/v1/schema", "/v1/releases", "/v1/releases/{id}");

  @TempDir static Path folder;
  private static Hospitals all;

  @BeforeAll
  static void start() throws IOException {
    all = new Hospitals(folder);
  }

  @AfterAll
  static void stop() {
    all.close();
  }

  private static String remaining(String token) {
    return all.call("hub", "GET", "/v1/schema", token, "").text("/analyst/remaining");
  }

  private static List<JsonNode> logged(String party, String id) {
    return all.own(party, "/v1/log")
        .json()
        .path("entries")
        .valueStream()
        .filter(entry -> entry.path("id").asText().equals(id))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"hub", "north"})
  void everyRouteIsDescribedAndTakesOnlyItsTokens(String party) {
    boolean server = party.equals("hub");
    List<OpenApi.Operation> described = all.openApi.operations(server ? "server" : "node");
    assertThat((server ? all.server.party : all.north.party).routes())
        .filteredOn(route -> !route.path().startsWith("/console/"))
        .map(route -> route.method() + " " + route.path().replaceFirst("(./)$", "$1{id}"))
        .containsExactlyInAnyOrderElementsOf(described.stream().map(Object::toString).toList());

    String analyst = all.analyst("guest of " + party, 1);
    String revoked = all.analyst("gone from " + party, 1);
    all.own("hub", "POST", "/v1/analysts/revoke", Map.of("name", "gone from " + party));
    for (OpenApi.Operation route : described) {
      String path = route.path().replace("{id}", "none");
      List<Integer> codes =
          List.of("", revoked, all.token("south"), analyst).stream()
              .map(token -> all.call(party, route.method(), path, token, "").code())
              .toList();
      assertThat(route.takes("operator")).isEqualTo(path.startsWith("/v1/"));
      assertThat(route.takes("analyst")).isEqualTo(OPEN_TO_ANALYSTS.contains(route.path()));
      if (!route.takes("operator")) {
        assertThat(codes).as(route.toString()).containsOnly(200);
        continue;
      }
      assertThat(codes.subList(0, 3)).as(route.toString()).containsOnly(401);
      assertThat(codes.get(3))
          .as(route.toString())
          .isIn(route.takes("analyst") ? List.of(200, 400, 404) : List.of(server ? 403 : 401));
      if (route.method().equals("GET")) {
        assertThat(all.own(party, path).code()).isIn(200, 404);
      }
    }
  }

  @Test
  void anAnswerThatTheDocumentDoesNotDescribeIsCaught() {
    ObjectNode status = (ObjectNode) all.own("hub", "/v1/status").json();
    for (JsonNode planted :
        List.of(
            status.deepCopy().put("rows", 1),
            status.deepCopy().put("rounds", "1"),
            status.deepCopy().<ObjectNode>without("name"))) {
      assertThatThrownBy(() -> all.openApi.check("GET", "/v1/status", 200, planted))
          .isInstanceOf(AssertionError.class);
    }
  }

  @Test
  void theOwnerApprovesOneQueryAndThenSeesItsChargeAndItsRelease() throws IOException {
    String ada = all.analyst("ada", 2);
    String sql = "select ward, count(*) n from data group by 1";
    assertThat(all.query(ada, "wards", sql, 1.5).json().path("approvers"))
        .hasToString("[\"south\"]");
    assertThat(all.own("hub", "/v1/releases/wards").text("/state")).isEqualTo("approval");
    assertThat(all.query(ada, "wards", COUNT, 1.5).code()).isEqualTo(409);
    assertThat(remaining(ada)).isEqualTo("2");
    assertThat(all.own("south", "/v1/approvals").json().path("waiting").toString())
        .contains(
            "SELECT ward, COUNT(*) AS n FROM data GROUP BY ward", "keys east", "people by id");

    Answer release = all.decide("approve", ada, "wards", sql, 1.5);
    assertThat(remaining(ada)).isEqualTo("0.5");
    Hospitals.eventually(() -> logged("south", "wards").get(0).has("release"));
    List<JsonNode> entries = logged("south", "wards");
    assertThat(entries)
        .map(one -> one.path("decision").asText())
        .containsExactly("answered", "approved");
    assertThat(entries.get(0).path("release")).isEqualTo(release.json());
    assertThat(entries.get(0).path("analyst").asText()).isEqualTo("ada");
    assertThat(entries.get(0).path("charge").asDouble()).isEqualTo(1.5);
    assertThat(logged("north", "wards")).hasSize(1);
    assertThat(all.own("south", "/v1/approvals").json().path("approved")).isEmpty();
    assertThat(all.own("hub", "/v1/releases?limit=1").text("/releases/0/analyst")).isEqualTo("ada");

    // Reading the file from this process would drop its lock, which nothing here needs again.
    assertThat(Files.readString(folder.resolve("hub/releases.db"), StandardCharsets.ISO_8859_1))
        .contains("\"ada\"")
        .doesNotContain(ada);
    List<Answer> shown =
        List.of(
            release,
            all.own("hub", "/v1/schema"),
            all.own("hub", "/v1/status"),
            all.own("hub", "/v1/releases"),
            all.own("hub", "POST", "/v1/explain", Hospitals.submission("x", sql, 1)),
            all.own("north", "/v1/spending"),
            all.own("north", "/v1/log"));
    for (Answer answer : shown) {
      assertThat(answer.code()).isEqualTo(200);
      assertThat(answer.response().body())
          .doesNotContain("secret-cell")
          .doesNotContainPattern(
              "(?<![\\w.])(%d|%d)\\b".formatted(Hospitals.ROWS, 2 * Hospitals.ROWS));
    }
  }

  @Test
  void aDenialAndAPauseCostNobodyAnything() {
    String bob = all.analyst("bob", 1);
    all.query(bob, "denied", COUNT, 1);
    assertThat(all.decide("deny", bob, "denied", COUNT, 1).text("/refusals/0/reason"))
        .isEqualTo("its owner denied the query");
    all.own("north", "POST", "/v1/pause", Map.of());
    assertThat(all.own("hub", "/v1/schema").text("/users/0/paused")).isEqualTo("true");
    Answer refused = all.query(bob, "paused", COUNT, 1);
    all.own("north", "POST", "/v1/resume", Map.of());
    assertThat(refused.text("/message")).contains("north refused: its owner has paused it");
    assertThat(logged("north", "paused").get(0).path("reason").asText()).contains("paused");
    assertThat(remaining(bob)).isEqualTo("1");
  }

  @Test
  void refusedQueriesLeaveNothingOnTheServersDisk() throws IOException {
    String broke = all.analyst("broke", 0);
    String rich = all.analyst("rich", 1_000_000);
    String sql = "SELECT COUNT(*) AS left_behind FROM data";
    assertThat(all.query(broke, "free-1", sql, 1).text("/message")).contains("analyst broke");
    all.own("north", "POST", "/v1/pause", Map.of());
    all.own("south", "POST", "/v1/pause", Map.of());
    Answer refused = all.query(rich, "free-2", sql, 1);
    all.own("north", "POST", "/v1/resume", Map.of());
    all.own("south", "POST", "/v1/resume", Map.of());
    assertThat(refused.text("/message")).contains("paused");
    assertThat(Files.readString(folder.resolve("hub/releases.db"), StandardCharsets.ISO_8859_1))
        .doesNotContain("left_behind");
  }

  @Test
  void queriesThatRaceCannotOverspendAnAnalyst() {
    String eve = all.analyst("eve", 0.3);
    List<String> ids = IntStream.range(0, 8).mapToObj(i -> "race-" + i).toList();
    // Each passes the early check, since none has started.
    ids.stream()
        .map(id -> CompletableFuture.supplyAsync(() -> all.query(eve, id, COUNT, 0.1).code()))
        .toList()
        .forEach(code -> assertThat(code.join()).isEqualTo(202));
    ids.forEach(id -> all.own("south", "POST", "/v1/approve", Map.of("id", id)));
    Hospitals.eventually(
        () -> ids.stream().allMatch(id -> all.own("hub", "/v1/releases/" + id).code() != 202));

    assertThat(ids).filteredOn(id -> all.server.release(id).isPresent()).hasSize(3);
    assertThat(remaining(eve)).isEqualTo("0");
    ids.forEach(id -> all.own("south", "POST", "/v1/deny", Map.of("id", id)));
    Answer first = all.own("hub", "/v1/releases?limit=2");
    Answer second = all.own("hub", "/v1/releases?limit=1&before=" + first.text("/next"));
    assertThat(second.text("/ids/0")).isEqualTo(all.own("hub", "/v1/releases").text("/ids/2"));
  }

  @Test
  void aRevokedAnalystsWaitingQueryNeverRuns() {
    all.query(all.analyst("mal", 1), "late", COUNT, 1);
    all.own("hub", "POST", "/v1/analysts/revoke", Map.of("name", "mal"));
    all.own("south", "POST", "/v1/approve", Map.of("id", "late"));
    Hospitals.eventually(() -> all.own("hub", "/v1/releases/late").code() == 404);
    all.own("south", "POST", "/v1/deny", Map.of("id", "late"));
    assertThat(logged("north", "late")).allMatch(entry -> entry.path("charge").asDouble() == 0);
  }
}
