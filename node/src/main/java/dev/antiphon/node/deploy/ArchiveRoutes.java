package dev.antiphon.node.deploy;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.node.http.internal.ApiJson;
import dev.antiphon.node.http.internal.Call;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.store.internal.Analysts;
import dev.antiphon.node.store.internal.SqliteServerStore;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The server's calls that need only its store: the list of releases, and its analysts. */
final class ArchiveRoutes {
  private static final int PAGE = 1000;

  record Listed(
      List<String> ids, List<SqliteServerStore.Listing> releases, @Nullable String next) {}

  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Added(
      String name,
      String token,
      BigDecimal budget,
      BigDecimal remaining,
      @Nullable String expires) {}

  private ArchiveRoutes() {}

  static List<Route> of(SqliteServerStore archive) {
    Analysts analysts = archive.analysts();
    return List.of(
        new Route("GET", "/v1/releases", Route.Access.ANALYST, call -> list(archive, call).now()),
        Route.own("GET", "/v1/analysts", call -> Reply.ok(Map.of("analysts", analysts.accounts()))),
        Route.own("POST", "/v1/analysts", call -> add(analysts, call)),
        Route.own(
            "POST",
            "/v1/analysts/revoke",
            call ->
                analysts
                    .revoke(Call.text(call.object("name"), "name"))
                    .map(Reply::ok)
                    .orElse(Reply.error(404, "not-found", "there is no analyst of that name"))));
  }

  private static Reply list(SqliteServerStore archive, Call call) {
    int limit = call.limit(PAGE);
    List<String> found = archive.latest(call.parameter("before"), limit + 1);
    List<String> ids = found.subList(0, Math.min(limit, found.size()));
    return Reply.ok(
        new Listed(
            ids,
            ids.stream().map(archive::listing).toList(),
            found.size() > limit ? ids.get(limit - 1) : null));
  }

  private static Reply add(Analysts analysts, Call call) {
    JsonNode body = call.object(Set.of("expires"), "name", "budget");
    if (!body.path("budget").isNumber()) {
      throw new IllegalArgumentException("budget must be a number");
    }
    String name = Call.text(body, "name");
    String token = analysts.add(name, body.path("budget").decimalValue(), expiry(body));
    Analysts.Account account = analysts.account(name).orElseThrow();
    return Reply.json(
        201,
        ApiJson.write(
            new Added(name, token, account.budget(), account.remaining(), account.expires())));
  }

  private static @Nullable Instant expiry(JsonNode body) {
    try {
      return body.has("expires") ? Instant.parse(Call.text(body, "expires")) : null;
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException("expires must be a time like 2030-01-31T00:00:00Z", e);
    }
  }
}
