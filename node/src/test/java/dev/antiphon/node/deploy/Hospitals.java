package dev.antiphon.node.deploy;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.PartyFolder;
import dev.antiphon.node.config.Role;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.internal.ApiJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A real server, hub, and two real users who protect people: north, and south, whose owner approves
 * by hand. Every JSON answer that passes through here is held against the OpenAPI document.
 */
final class Hospitals implements AutoCloseable {
  /** A ward's name. */
  static final String MARKUP = "=<img src=x onerror=alert(1)>";

  /** Each user's secret row count, which neither a port nor a digest is likely to spell. */
  static final int ROWS = 70_913;

  static final String COUNT = "SELECT COUNT(*) AS n FROM data";

  record Answer(int code, JsonNode json, HttpResponse<String> response) {
    String text(String pointer) {
      return json.at(pointer).asText();
    }
  }

  final Path root;
  final Server server;
  final Node north;
  final Node south;
  final OpenApi openApi;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  Hospitals(Path root) throws IOException {
    this.root = root;
    List<Card> cards =
        List.of(
            PartyFolder.create(root.resolve("hub"), Role.SERVER, "hub"),
            user("north", "automatic"),
            user("south", "manual"));
    cards.forEach(card -> RosterFile.of(cards).write(root.resolve(card.name() + "/roster.json")));
    server = Server.start(root.resolve("hub"));
    north = Node.start(root.resolve("north"));
    south = Node.start(root.resolve("south"));
    openApi = new OpenApi(send("hub", "GET", "/openapi.json", "", "").json());
    eventually(() -> server.status().absent().isEmpty());
  }

  private Card user(String name, String approval) throws IOException {
    Card card = PartyFolder.createRelayed(root.resolve(name), name);
    String policy =
        """
        policy {
          columns = [
            { name = id, type = text }
            { name = ward, type = text, keys = [east, "%s"] }
            { name = note, type = text }
          ]
          person = id, budget = 1000, max-epsilon = 5, approval = %s
        }
        """;
    Files.writeString(
        root.resolve(name + "/node.conf"), policy.formatted(MARKUP, approval), APPEND);
    Files.writeString(
        root.resolve(name + "/data.csv"),
        IntStream.range(0, ROWS)
            .mapToObj(i -> i / 50 + "," + (i % 3 == 0 ? MARKUP : "east") + ",secret-cell\n")
            .collect(Collectors.joining("", "id,ward,note\n", "")));
    return card;
  }

  static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(50)).until(condition);
  }

  URI address(String party) {
    return ApiClient.of(root.resolve(party)).address();
  }

  String token(String party) {
    return FolderLayout.of(root.resolve(party)).readToken();
  }

  String analyst(String name, double budget) {
    return own("hub", "POST", "/v1/analysts", Map.of("name", name, "budget", budget))
        .text("/token");
  }

  Answer own(String party, String target) {
    return call(party, "GET", target, token(party), "");
  }

  Answer own(String party, String method, String target, Object body) {
    return call(party, method, target, token(party), ApiJson.write(body));
  }

  static Map<String, Object> submission(String id, String sql, double epsilon) {
    return Map.of(
        "id", id, "query", Map.of("sql", sql, "epsilon", epsilon, "person", "id", "maxRows", 1));
  }

  Answer query(String token, String id, String sql, double epsilon) {
    return call("hub", "POST", "/v1/queries", token, ApiJson.write(submission(id, sql, epsilon)));
  }

  /** Has south's owner answer, and returns what the analyst then gets. */
  Answer decide(String how, String token, String id, String sql, double epsilon) {
    own("south", "POST", "/v1/" + how, Map.of("id", id));
    eventually(() -> own("hub", "/v1/releases/" + id).code() != 202);
    return query(token, id, sql, epsilon);
  }

  Answer call(String party, String method, String target, String token, String body) {
    Answer answer = send(party, method, target, token, body);
    if (answer.json().isObject()) {
      openApi.check(method, target, answer.code(), answer.json());
    }
    return answer;
  }

  private Answer send(String party, String method, String target, String token, String body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(address(party).resolve(target))
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    if (!token.isEmpty()) {
      request.header("Authorization", "Bearer " + token);
    }
    try {
      HttpResponse<String> response =
          http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      String json = response.body().startsWith("{") ? response.body() : "[]";
      return new Answer(response.statusCode(), ApiJson.read(json, JsonNode.class), response);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    north.close();
    south.close();
    server.close();
  }
}
