package dev.antiphon.node.deploy;

import dev.antiphon.node.http.internal.ApiJson;
import dev.antiphon.node.http.internal.OutcomeJson;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.http.internal.SubmissionJson;
import dev.antiphon.node.store.internal.SqliteServerStore;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The calls that only the server's HTTP API has. */
final class ServerRoutes {
  private static final int LISTED = 1000;

  record Pending(String id, String state) {}

  private ServerRoutes() {}

  static List<Route> of(QueryIntake intake, SqliteServerStore archive) {
    return List.of(
        new Route(
            "POST",
            "/v1/queries",
            body -> intake.submit(SubmissionJson.read(body)).thenApply(OutcomeJson::write)),
        new Route(
            "POST",
            "/v1/explain",
            body -> {
              SubmissionJson.Explain asked = SubmissionJson.readExplain(body);
              return intake.explain(asked.submission(), asked.groupRows());
            }),
        new Route(
            "GET",
            "/v1/releases",
            none -> Reply.json(200, ApiJson.write(Map.of("ids", archive.latest(LISTED)))).now()),
        new Route("GET", "/v1/releases/", id -> lookUp(intake, archive, id)));
  }

  private static CompletableFuture<Reply> lookUp(
      QueryIntake intake, SqliteServerStore archive, String id) {
    // The store is read last, or a round that ends in between would be found nowhere.
    Optional<String> state = intake.state(id).join();
    return archive
        .release(id)
        .map(release -> Reply.json(200, release.toJson()))
        .or(() -> state.map(word -> Reply.json(202, ApiJson.write(new Pending(id, word)))))
        .orElse(Reply.error(404, "not-found", "no round with that id is released or under way"))
        .now();
  }
}
