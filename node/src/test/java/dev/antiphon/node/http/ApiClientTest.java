package dev.antiphon.node.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.antiphon.node.http.internal.OutcomeJson;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Gateways, proxies and silent servers, as a stand-in on loopback. */
class ApiClientTest {
  private static final Submission ASKED =
      Submission.of("r7", Query.sum("x", Bounds.of(0, 1)).epsilon(Epsilon.of(1)).build());
  private static final Outcome OWN =
      new Outcome.Failed(
          "r7", Outcome.Reason.TIMED_OUT, "the round timed out", List.of(), List.of());

  private final List<String> posts = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<HttpServer> servers = new CopyOnWriteArrayList<>();

  private ApiClient serving(Function<String, Future<Reply>> byMethod) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setExecutor(threads);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            if (!body.isEmpty()) {
              posts.add(body);
            }
            Reply reply = byMethod.apply(exchange.getRequestMethod()).get();
            exchange.sendResponseHeaders(reply.code(), 0);
            exchange.getResponseBody().write(reply.body().getBytes(UTF_8));
          } catch (InterruptedException | java.util.concurrent.ExecutionException stopped) {
            throw new IOException(stopped);
          }
        });
    server.start();
    servers.add(server);
    return ApiClient.of(URI.create("http://127.0.0.1:" + server.getAddress().getPort()), "t");
  }

  private ApiClient answering(Reply... replies) throws IOException {
    Iterator<Reply> next = List.of(replies).iterator();
    return serving(method -> method.equals("POST") ? next.next().now() : Reply.json(504, "").now());
  }

  @AfterEach
  void stop() {
    threads.shutdownNow();
    servers.forEach(server -> server.stop(0));
  }

  @Test
  void aGatewaysErrorIsSentAgainAndTheServersOwnIsNot() throws IOException {
    ApiClient client =
        answering(
            Reply.json(502, "<html>"),
            Reply.json(503, "{\"message\":\"busy\"}"),
            Reply.error(504, "Gateway Timeout", "upstream"),
            OutcomeJson.write(OWN));
    assertThat(client.query(ASKED, Duration.ofMinutes(1))).isEqualTo(OWN);
    assertThat(posts).hasSize(4).containsOnly(posts.get(0));
  }

  @Test
  void whatNeverGetsAnAnswerEndsWithTheId() throws IOException {
    for (int code : List.of(504, 500, 524)) {
      ApiClient client = answering(Reply.json(code, "<html>"));
      assertThatThrownBy(() -> client.query(ASKED, Duration.ZERO))
          .isInstanceOf(UnreachableException.class)
          .hasMessageContainingAll("HTTP " + code, "--id r7");
    }
  }

  @Test
  void aRunningRoundOutlastsThePatienceBehindAGateway() throws IOException {
    ApiClient client =
        serving(
            method ->
                (method.equals("GET")
                        ? Reply.json(202, "{\"id\":\"r7\",\"state\":\"running\"}")
                        : posts.size() < 6 ? Reply.json(504, "") : OutcomeJson.write(OWN))
                    .now());
    assertThat(client.query(ASKED, Duration.ZERO)).isEqualTo(OWN);
  }

  @Test
  void aProxyThatWantsAPasswordIsAskedOnce() throws IOException {
    ApiClient client = answering(Reply.json(407, "who"));
    assertThatThrownBy(() -> client.query(ASKED, Duration.ofMinutes(1)))
        .isInstanceOf(UnreachableException.class)
        .hasMessageContaining("HTTP 407");
    assertThat(posts).hasSize(1);
  }

  /**
   * The two wait side by side, and the live server answers only once the silent one is given up.
   */
  @Test
  void aSilentServerIsGivenUpAndALiveOneIsNot() throws Exception {
    CompletableFuture<Reply> late = new CompletableFuture<>();
    ApiClient live =
        serving(
            method ->
                method.equals("POST")
                    ? late
                    : Reply.error(405, "method-not-allowed", "POST").now());
    assertThatThrownBy(() -> live.call("GET", "/", ""))
        .as("a call that loads the classes")
        .hasMessage("POST");
    Future<Outcome> outcome = threads.submit(() -> live.query(ASKED, Duration.ofSeconds(3)));
    ApiClient silent = serving(method -> new CompletableFuture<>());
    Future<Outcome> none = threads.submit(() -> silent.query(ASKED, Duration.ofSeconds(4)));
    assertThatThrownBy(() -> none.get(1, TimeUnit.MINUTES))
        .cause()
        .isInstanceOf(UnreachableException.class)
        .hasMessageContainingAll("frozen", "--id r7");
    late.complete(OutcomeJson.write(OWN));
    assertThat(outcome.get()).isEqualTo(OWN);
    assertThat(posts).hasSize(2);
  }
}
