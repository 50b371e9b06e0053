package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.SocketThread;
import dev.antiphon.protocol.round.StorageException;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerCodec;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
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
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves routes with Netty. Neither a slow client nor a wait for a round holds a thread. */
public final class HttpApi implements AutoCloseable {
  public static final int MAX_BODY_BYTES = 4 << 20;
  public static final String TOO_LARGE = "a request may have at most 4 MiB";

  private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
  private static final int THREADS = 16;
  private static final int MAX_CONNECTIONS = 1024;
  private static final int MAX_HEADER_BYTES = 16 << 10;
  private static final String SCHEME = "Bearer ";

  /** What a request's head decides, so that a stranger's body is never kept. */
  sealed interface Admission {
    record Refused(Reply reply) implements Admission {}

    /** The function takes the request's body, and its future never fails. */
    record Admitted(boolean keepsBody, Function<byte[], CompletableFuture<Reply>> answer)
        implements Admission {}
  }

  private final SocketThread sockets = new SocketThread("antiphon-http");
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(),
          task -> new Thread(task, "antiphon-route"));
  private final byte[] token;
  private final Optional<HttpsKey> https;
  private final Function<String, Optional<String>> analysts;
  private final List<Route> routes;
  private final InetSocketAddress address;
  private final BodyBudget bodies = new BodyBudget();
  private int connections;

  /**
   * Starts listening.
   *
   * @param token the operator's
   * @param analysts names the analyst whose token it is given, and must not block
   */
  public HttpApi(
      HostPort bind,
      Optional<HttpsKey> https,
      String token,
      Function<String, Optional<String>> analysts,
      List<Route> routes) {
    this.https = https;
    this.analysts = analysts;
    this.token = token.getBytes(UTF_8);
    this.routes = List.copyOf(routes);
    threads.allowCoreThreadTimeOut(true);
    try {
      address = sockets.listen(bind, "http.bind", this::accept);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    https.ifPresent(this::watchExpiry);
    if (https.isEmpty() && !address.getAddress().isLoopbackAddress()) {
      LOG.warn(
          "HTTP on {} is not encrypted, and tokens travel in the clear; set http.certificate and http.key",
          bind);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the thread cancels it.
  private void watchExpiry(HttpsKey key) {
    sockets.loop().scheduleAtFixedRate(key::warnOfExpiry, 0, 1, TimeUnit.MINUTES);
  }

  /** Returns where it really listens. */
  public InetSocketAddress address() {
    return address;
  }

  public List<Route> routes() {
    return routes;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing follows a close.
  private void accept(Channel channel) {
    if (connections == MAX_CONNECTIONS) {
      channel.close();
      return;
    }
    connections++;
    channel.closeFuture().addListener(closed -> connections--);
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_HEADER_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES);
    https.ifPresent(key -> channel.pipeline().addLast(key.context().newHandler(channel.alloc())));
    channel
        .pipeline()
        .addLast(new HttpServerCodec(limits), new HttpConnection(this::admit, bodies));
  }

  private Admission admit(HttpRequest request, HttpHeaders replyHeaders) {
    URI target;
    try {
      target = new URI(request.uri());
    } catch (URISyntaxException e) {
      return refuse(400, "invalid", "the path is malformed");
    }
    String path = Objects.requireNonNullElse(target.getPath(), "");
    boolean needsToken = path.startsWith("/v1/");
    String analyst = needsToken ? caller(request.headers().get("Authorization")) : "";
    if (analyst == null) {
      replyHeaders.set(HttpHeaderNames.WWW_AUTHENTICATE, "Bearer");
      return refuse(401, "unauthorized", "the bearer token is missing or wrong");
    }
    List<Route> atPath = routes.stream().filter(route -> route.matches(path)).toList();
    if (atPath.isEmpty()) {
      return refuse(404, "not-found", "there is no such path");
    }
    String method = request.method().name().equals("HEAD") ? "GET" : request.method().name();
    for (Route route : atPath) {
      if (route.method().equals(method)) {
        return analyst.isEmpty() || route.access() == Route.Access.ANALYST
            ? new Admission.Admitted(
                needsToken, body -> run(route, () -> Call.of(analyst, route, target, text(body))))
            : refuse(
                403, "forbidden", "an analyst can only query, and read the schema and releases");
      }
    }
    String methods = atPath.stream().map(Route::method).collect(Collectors.joining(", "));
    replyHeaders.set(HttpHeaderNames.ALLOW, methods.replace("GET", "GET, HEAD"));
    return refuse(405, "method-not-allowed", "this path takes " + methods);
  }

  private static Admission refuse(int code, String error, String message) {
    return new Admission.Refused(Reply.error(code, error, message));
  }

  private CompletableFuture<Reply> run(Route route, Supplier<Call> call) {
    return CompletableFuture.supplyAsync(call, Runnable::run)
        .thenComposeAsync(route.handler(), threads)
        .exceptionally(HttpApi::failure);
  }

  private static String text(byte[] body) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(body)).toString();
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("the body is not UTF-8", e);
    }
  }

  /** Returns an analyst's name, "" for the operator, or null for a stranger. */
  private @Nullable String caller(@Nullable String header) {
    if (header == null || !header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return null;
    }
    String given = header.substring(SCHEME.length()).strip();
    return MessageDigest.isEqual(token, given.getBytes(UTF_8))
        ? ""
        : analysts.apply(given).orElse(null);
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

  /** Drops every connection. A client sends its query again under the same id. */
  @Override
  public void close() {
    sockets.close();
    threads.shutdown();
  }
}
