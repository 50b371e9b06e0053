package dev.antiphon.node.deploy;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.internal.Call;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.store.internal.SqliteDataOwner;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.round.Inquiry;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The calls by which a user's owner reads its log and has its say. They need only the ledger. */
final class OwnerRoutes {
  private static final int PAGE = 100;

  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Asked(
      String id,
      String time,
      String analyst,
      String query,
      List<String> details,
      BigDecimal epsilon,
      @Nullable Delta delta,
      @Nullable Mu mu,
      @Nullable String security,
      int minUsers,
      int minCollusion,
      @Nullable List<String> invited,
      @Nullable String purpose) {
    static Asked of(SqliteDataOwner.Filed filed, Status.InForce demanded) {
      Inquiry one = filed.inquiry();
      Optional<Inquiry.Circumstances> known = Optional.ofNullable(one.circumstances());
      return new Asked(
          one.round(),
          filed.time(),
          one.analyst(),
          one.query(),
          one.details(),
          one.epsilon(),
          one.delta(),
          one.mu(),
          known.map(how -> EnumWords.of(how.security())).orElse(null),
          demanded.minUsers(),
          demanded.collusion(),
          known.map(Inquiry.Circumstances::invited).orElse(null),
          known.map(Inquiry.Circumstances::purpose).filter(why -> !why.isEmpty()).orElse(null));
    }
  }

  record Approvals(boolean paused, String approval, List<Asked> waiting, List<Asked> approved) {}

  private OwnerRoutes() {}

  static List<Route> of(SqliteDataOwner owner, Supplier<Status.InForce> demands) {
    return List.of(
        Route.own(
            "GET",
            "/v1/log",
            call -> {
              long before = call.number("before", Long.MAX_VALUE, Long.MAX_VALUE);
              return Reply.ok(owner.log().page(before, call.limit(PAGE)));
            }),
        Route.own(
            "GET", "/v1/spending", call -> Reply.ok(Map.of("points", owner.log().spending()))),
        Route.own("GET", "/v1/approvals", call -> approvals(owner, demands.get())),
        Route.own("POST", "/v1/approve", call -> decide(owner, demands.get(), call, true)),
        Route.own("POST", "/v1/deny", call -> decide(owner, demands.get(), call, false)),
        Route.own("POST", "/v1/pause", call -> pause(owner, true)),
        Route.own("POST", "/v1/resume", call -> pause(owner, false)));
  }

  static String approval(boolean manual) {
    return manual ? "manual" : "automatic";
  }

  private static Reply approvals(SqliteDataOwner owner, Status.InForce demanded) {
    return Reply.ok(
        new Approvals(
            owner.isPaused(),
            approval(owner.approvesEach()),
            owner.awaited().stream().map(one -> Asked.of(one, demanded)).toList(),
            owner.approved().stream().map(one -> Asked.of(one, demanded)).toList()));
  }

  private static Reply decide(
      SqliteDataOwner owner, Status.InForce demanded, Call call, boolean approve) {
    return owner
        .decide(Call.text(call.object("id"), "id"), approve)
        .map(filed -> Reply.ok(Asked.of(filed, demanded)))
        .orElse(
            Reply.error(
                404,
                "not-found",
                "no query with that id awaits an answer; antiphon approve DIR lists those that do"));
  }

  private static Reply pause(SqliteDataOwner owner, boolean paused) {
    owner.setPaused(paused);
    return Reply.ok(Map.of("paused", paused));
  }
}
