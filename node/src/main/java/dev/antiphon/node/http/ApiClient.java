package dev.antiphon.node.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.http.internal.ApiJson;
import dev.antiphon.node.http.internal.ApiTrust;
import dev.antiphon.node.http.internal.HttpApi;
import dev.antiphon.node.http.internal.OutcomeJson;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.SubmissionJson;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.protocol.round.Outcome;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;

/** Calls the HTTP API of a party, by its folder or by an address and a token. It is thread-safe. */
public final class ApiClient {
  private static final int CONNECT_MILLIS = 5_000;
  private static final Duration STATUS_TIME = Duration.ofSeconds(30);
  private static final long RETRY_MILLIS = 200;
  private static final long APPROVAL_MILLIS = 500;

  // The time that a round itself takes is not waiting, so contact starts the wait afresh.
  private static final int FRESH_WAITS = 3;

  private final Optional<FolderLayout> layout;
  private final URI address;
  private final String token;
  private final Consumer<HttpsURLConnection> trust;

  private ApiClient(
      Optional<FolderLayout> layout,
      URI address,
      String token,
      Consumer<HttpsURLConnection> trust) {
    this.layout = layout;
    this.address = address;
    this.token = token;
    this.trust = trust;
  }

  /** Returns a client for the party that runs from this folder. */
  public static ApiClient of(Path folder) {
    FolderLayout layout = FolderLayout.of(folder);
    CommonSettings settings = layout.readCommon();
    String scheme = settings.https().isPresent() ? "https://" : "http://";
    return new ApiClient(
        Optional.of(layout),
        URI.create(scheme + settings.http().fromThisMachine()),
        layout.readToken(),
        settings.https().map(files -> ApiTrust.pinned(files.certificate())).orElse(none -> {}));
  }

  /** Returns a client for a party anywhere. HTTPS trusts the JVM's authorities. */
  public static ApiClient of(URI address, String token) {
    if (!List.of("http", "https").contains(String.valueOf(address.getScheme()))
        || address.getHost() == null
        || address.getUserInfo() != null
        || address.getQuery() != null
        || address.getFragment() != null) {
      throw new IllegalArgumentException("the address must look like https://HOST:PORT");
    }
    if (!token.matches("[!-~]+")) {
      throw new IllegalArgumentException("a token has only ASCII characters, and no space");
    }
    return new ApiClient(
        Optional.empty(),
        URI.create(address.toString().replaceFirst("/+$", "")),
        token,
        none -> {});
  }

  /** Returns a copy whose HTTPS trusts only the certificates in a PEM file. */
  public ApiClient trusting(Path certificates) {
    return new ApiClient(layout, address, token, ApiTrust.authorities(certificates));
  }

  /** Returns the address of the API, which is also the console's. */
  public URI address() {
    return address;
  }

  /**
   * Makes any call of the API that answers at once, and returns its JSON.
   *
   * @param method GET or POST
   * @param target the path, with its query string
   * @param body JSON, or "" for none
   * @throws IllegalArgumentException if the party turns it down
   * @throws UnreachableException if it does not answer
   */
  public String call(String method, String target, String body) {
    return call(method, target, body, STATUS_TIME);
  }

  /** The same with a limit on the wait for the answer, which is none if it is zero. */
  public String call(String method, String target, String body, Duration limit) {
    try {
      HttpURLConnection connection = connect(target, method.equals("POST"), limit);
      if (connection.getDoOutput()) {
        try (OutputStream out = connection.getOutputStream()) {
          out.write(body.getBytes(UTF_8));
        }
      }
      Reply reply = reply(connection);
      if (reply.code() >= HttpURLConnection.HTTP_INTERNAL_ERROR) {
        throw new UnreachableException(ApiJson.complaint(reply), null);
      }
      return ApiJson.bodyOf(reply);
    } catch (IOException e) {
      throw new UnreachableException("nothing answers at " + address.getAuthority(), e);
    }
  }

  /**
   * Has a node read its data and its policy again, and waits however long that takes.
   *
   * @throws IllegalArgumentException if they fail their check, so that the old ones stay
   * @throws UnreachableException if the node does not answer
   */
  public void reload() {
    layout.ifPresent(folder -> folder.expecting(false));
    call("POST", "/v1/reload", "{}", Duration.ZERO);
  }

  /**
   * Runs a round, and returns its release, its failure, or word that it still waits for people.
   *
   * @param patience how long to keep asking while the server is starting, has gone away during the
   *     round, or waits for holders or approval; the id makes that safe
   * @throws UnreachableException if the server stays away for longer
   */
  public Outcome query(Submission submission, Duration patience) {
    return query(submission, patience, waiting -> {});
  }

  /** The same, and tells a listener each time that the round is found waiting. */
  public Outcome query(Submission submission, Duration patience, Consumer<Outcome.Waiting> onWait) {
    layout.ifPresent(folder -> folder.expecting(true));
    byte[] body = SubmissionJson.write(submission).getBytes(UTF_8);
    if (body.length > HttpApi.MAX_BODY_BYTES) {
      throw new IllegalArgumentException(HttpApi.TOO_LARGE);
    }
    long since = System.nanoTime();
    for (int contacts = 0; ; ) {
      Outcome outcome = null;
      IOException failure = null;
      boolean connected = false;
      try {
        // The server bounds every wait of a round, so the client sets no limit of its own.
        HttpURLConnection connection = connect("/v1/queries", true, Duration.ZERO);
        connected = true;
        try (OutputStream out = connection.getOutputStream()) {
          out.write(body);
        }
        Reply reply = reply(connection);
        if (reply.code() == HttpURLConnection.HTTP_INTERNAL_ERROR) {
          throw new UnreachableException(
              "the server failed, and its log has the cause; send the query again with --id "
                  + submission.id(),
              null);
        }
        outcome = OutcomeJson.read(reply);
      } catch (IOException e) {
        failure = e;
      }
      long pause = RETRY_MILLIS;
      if (outcome instanceof Outcome.Waiting waiting) {
        onWait.accept(waiting);
        pause = waiting.approvers().isEmpty() ? RETRY_MILLIS : APPROVAL_MILLIS;
      } else if (outcome != null) {
        return outcome;
      }
      if (connected && ++contacts <= FRESH_WAITS) {
        since = System.nanoTime();
      }
      if (System.nanoTime() - since >= patience.toNanos() || !pause(pause)) {
        if (outcome != null) {
          return outcome;
        }
        throw new UnreachableException(
            "no server answered at %s within %s s; start it, and send the query again with --id %s"
                .formatted(address.getAuthority(), patience.toSeconds(), submission.id()),
            failure);
      }
    }
  }

  /**
   * Returns what a submission would spend and how accurate it would be, and spends nothing.
   *
   * @throws UnreachableException if the server, or too many of the users, do not answer
   */
  public Explanation explain(Submission submission, int groupRows) {
    layout.ifPresent(folder -> folder.expecting(true));
    try {
      HttpURLConnection connection = connect("/v1/explain", true, Duration.ZERO);
      try (OutputStream out = connection.getOutputStream()) {
        out.write(SubmissionJson.write(submission, groupRows).getBytes(UTF_8));
      }
      Reply reply = reply(connection);
      if (reply.code() == HttpURLConnection.HTTP_OK) {
        return ApiJson.read(reply.body(), Explanation.class);
      }
      throw reply.code() == HttpURLConnection.HTTP_UNAVAILABLE
          ? new UnreachableException(ApiJson.complaint(reply), null)
          : new IllegalArgumentException(ApiJson.complaint(reply));
    } catch (IOException e) {
      throw new UnreachableException("nothing answers at " + address.getAuthority(), e);
    }
  }

  /**
   * Returns the running party's status.
   *
   * @throws UnreachableException if it does not answer
   */
  public Status status() {
    return status(STATUS_TIME);
  }

  /**
   * Returns the running party's status, and waits no longer than this for it.
   *
   * @throws UnreachableException if it does not answer
   */
  public Status status(Duration limit) {
    try {
      Reply reply = reply(connect("/v1/status", false, limit));
      if (reply.code() != HttpURLConnection.HTTP_OK) {
        throw new IllegalArgumentException(ApiJson.complaint(reply));
      }
      return ApiJson.read(reply.body(), Status.class);
    } catch (IOException e) {
      throw new UnreachableException(
          e instanceof SocketTimeoutException
              ? "the party at %s gave no answer in %s s; it is frozen or overloaded"
                  .formatted(address.getAuthority(), limit.toSeconds())
              : "nothing answers at " + address.getAuthority(),
          e);
    }
  }

  // Unlike java.net.http, this client adds next to nothing to a command's start-up.
  private HttpURLConnection connect(String path, boolean post, Duration limit) throws IOException {
    URL url = URI.create(address + path).toURL();
    HttpURLConnection connection =
        (HttpURLConnection)
            (layout.isPresent() ? url.openConnection(Proxy.NO_PROXY) : url.openConnection());
    if (connection instanceof HttpsURLConnection secure) {
      trust.accept(secure);
    }
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(
        limit.isZero() ? CONNECT_MILLIS : (int) Math.min(CONNECT_MILLIS, limit.toMillis()));
    connection.setReadTimeout((int) limit.toMillis());
    connection.setRequestProperty("Authorization", "Bearer " + token);
    connection.setRequestProperty("Content-Type", Reply.JSON);
    connection.setDoOutput(post);
    try {
      connection.connect();
    } catch (SSLException e) {
      // No retry mends a certificate, and the token has not been sent.
      if (e.getCause() instanceof CertificateException cause) {
        throw new IllegalArgumentException(
            "the certificate of " + address + " is not trusted: " + cause.getMessage(), e);
      }
      throw e;
    }
    return connection;
  }

  private static Reply reply(HttpURLConnection connection) throws IOException {
    int code = connection.getResponseCode();
    try (InputStream in =
        code < HttpURLConnection.HTTP_BAD_REQUEST
            ? connection.getInputStream()
            : connection.getErrorStream()) {
      byte[] body = in == null ? new byte[0] : in.readAllBytes();
      if (body.length < connection.getContentLengthLong()) {
        throw new EOFException("the reply was cut short");
      }
      return Reply.json(code, new String(body, UTF_8));
    }
  }

  private static boolean pause(long millis) {
    try {
      Thread.sleep(millis);
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
