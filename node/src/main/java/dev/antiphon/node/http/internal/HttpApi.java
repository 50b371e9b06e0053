package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.protocol.round.StorageException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.security.MessageDigest;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves routes with the JDK's HTTP server. A request that waits for a round holds no thread. */
public final class HttpApi implements AutoCloseable {
  public static final int MAX_BODY_BYTES = 4 << 20;
  public static final String TOO_LARGE = "a request may have at most 4 MiB";

  private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
  private static final int THREADS = 16;
  private static final int BACKLOG = 256;
  private static final String SCHEME = "Bearer ";

  static {
    // The JDK's server has no other way to take these. An operator's own values stand.
    setDefault("sun.net.httpserver.nodelay", "true");
    setDefault("sun.net.httpserver.maxReqTime", "10");
    setDefault("sun.net.httpserver.maxReqHeaderSize", "16384");
    setDefault("jdk.httpserver.maxConnections", "1024");
    // A sender that is cut off while it writes sees a reset, and not the refusal.
    setDefault("sun.net.httpserver.drainAmount", Integer.toString(4 * MAX_BODY_BYTES));
  }

  private final HttpServer server;
  private final ThreadPoolExecutor threads;
  private final byte[] token;
  private final List<Route> routes;

  /** Starts listening. */
  public HttpApi(HostPort bind, String token, List<Route> routes) {
    this.token = token.getBytes(UTF_8);
    this.routes = List.copyOf(routes);
    InetSocketAddress address = bind.resolve();
    try {
      server = HttpServer.create(address, BACKLOG);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "cannot listen on " + bind + ": " + e.getMessage() + " (see http.bind)", e);
    }
    if (!address.getAddress().isLoopbackAddress()) {
      LOG.warn("HTTP on {} is not encrypted; put a TLS proxy in front of it", bind);
    }
    threads =
        new ThreadPoolExecutor(
            THREADS,
            THREADS,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(),
            task -> new Thread(task, "antiphon-http"));
    threads.allowCoreThreadTimeOut(true);
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  private static void setDefault(String property, String value) {
    System.getProperties().putIfAbsent(property, value);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The last stage passes every failure on.
  private void handle(HttpExchange exchange) throws IOException {
    CompletableFuture<Reply> reply;
    try {
      reply = dispatch(exchange);
    } catch (RuntimeException e) {
      reply = CompletableFuture.failedFuture(e);
    }
    reply.exceptionally(HttpApi::failure).thenAcceptAsync(done -> send(exchange, done), threads);
  }

  private CompletableFuture<Reply> dispatch(HttpExchange exchange) throws IOException {
    String path = Objects.requireNonNullElse(exchange.getRequestURI().getPath(), "");
    if (path.startsWith("/v1/") && !authorised(exchange)) {
      exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer");
      return Reply.error(401, "unauthorized", "the bearer token is missing or wrong").now();
    }
    Optional<Route> found = routes.stream().filter(route -> route.matches(path)).findFirst();
    if (found.isEmpty()) {
      return Reply.error(404, "not-found", "there is no such path").now();
    }
    Route route = found.get();
    if (!route.method().equals(exchange.getRequestMethod())) {
      exchange.getResponseHeaders().set("Allow", route.method());
      return Reply.error(405, "method-not-allowed", "this path takes " + route.method()).now();
    }
    if (!route.method().equals("POST")) {
      return route.handler().apply(path.substring(route.path().length()));
    }
    return body(exchange)
        .map(route.handler())
        .orElse(Reply.error(413, "too-large", TOO_LARGE).now());
  }

  private static Optional<String> body(HttpExchange exchange) throws IOException {
    String declared = exchange.getRequestHeaders().getFirst("Content-Length");
    if (declared != null && Long.parseLong(declared) > MAX_BODY_BYTES) {
      return Optional.empty();
    }
    byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1);
    try {
      return body.length > MAX_BODY_BYTES
          ? Optional.empty()
          : Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(body)).toString());
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("the body is not UTF-8", e);
    }
  }

  private boolean authorised(HttpExchange exchange) {
    String header = exchange.getRequestHeaders().getFirst("Authorization");
    return header != null
        && header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
        && MessageDigest.isEqual(token, header.substring(SCHEME.length()).strip().getBytes(UTF_8));
  }

  private static Reply failure(Throwable thrown) {
    Throwable cause =
        thrown instanceof CompletionException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    if (cause instanceof IllegalArgumentException) {
      return Reply.error(400, "invalid", String.valueOf(cause.getMessage()));
    }
    if (cause instanceof StorageException) {
      return Reply.error(507, "storage", String.valueOf(cause.getMessage()));
    }
    LOG.error("a request failed", cause);
    return Reply.error(500, "internal", "the request failed; the party's log has the cause");
  }

  private static void send(HttpExchange exchange, Reply reply) {
    byte[] body = (reply.body().stripTrailing() + "\n").getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", reply.type());
    exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
    exchange.getResponseHeaders().set("Cache-Control", "no-store");
    try (exchange) {
      if (exchange.getRequestMethod().equals("HEAD")) {
        exchange.sendResponseHeaders(reply.code(), -1);
      } else {
        exchange.sendResponseHeaders(reply.code(), body.length);
        exchange.getResponseBody().write(body);
        exchange.getResponseBody().flush();
      }
    } catch (IOException e) {
      LOG.debug("a client went away before its reply", e);
    }
  }

  /** Drops every connection. A client sends its query again under the same id. */
  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }
}
