package dev.antiphon.node.deploy;

import dev.antiphon.node.http.internal.ApiJson;
import dev.antiphon.node.http.internal.OutcomeJson;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.http.internal.SubmissionJson;
import dev.antiphon.node.store.internal.SqliteServerStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The calls that only the server's HTTP API has. */
final class ServerRoutes {
  private ServerRoutes() {}

  static List<Route> of(QueryGate gate, SqliteServerStore archive) {
    List<Route> routes = new ArrayList<>(ArchiveRoutes.of(archive));
    routes.add(
        new Route(
            "POST",
            "/v1/queries",
            Route.Access.ANALYST,
            call ->
                gate.pass(intake -> intake.submit(SubmissionJson.read(call.body()), call.analyst()))
                    .thenApply(OutcomeJson::write)));
    routes.add(
        new Route(
            "POST",
            "/v1/explain",
            Route.Access.ANALYST,
            call -> {
              SubmissionJson.Explain asked = SubmissionJson.readExplain(call.body());
              return gate.pass(intake -> intake.explain(asked.submission(), asked.groupRows()));
            }));
    routes.add(
        new Route(
            "GET",
            "/v1/schema",
            Route.Access.ANALYST,
            call -> gate.pass(intake -> intake.schema(call.analyst())).thenApply(Reply::ok)));
    routes.add(
        new Route(
            "GET",
            "/v1/releases/",
            Route.Access.ANALYST,
            call -> lookUp(gate.intake(), archive, call.rest())));
    return routes;
  }

  private static CompletableFuture<Reply> lookUp(
      QueryIntake intake, SqliteServerStore archive, String id) {
    // The store is read last, or a round that ends in between would be found nowhere.
    Optional<QueryIntake.Unfinished> state = intake.state(id).join();
    return archive
        .release(id)
        .map(release -> Reply.json(200, release.toJson()))
        .or(() -> state.map(round -> Reply.json(202, ApiJson.write(round))))
        .orElse(Reply.error(404, "not-found", "no round with that id is released or under way"))
        .now();
  }
}
