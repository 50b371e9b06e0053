package dev.antiphon.node.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.http.internal.ApiJson;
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
import java.nio.file.Path;
import java.time.Duration;

/**
 * Calls the HTTP API of a party on this machine, with the address and the token in its folder. It
 * is thread-safe.
 */
public final class ApiClient {
  private static final int CONNECT_MILLIS = 5_000;
  private static final Duration STATUS_TIME = Duration.ofSeconds(30);
  private static final long RETRY_MILLIS = 200;

  // The time that a round itself takes is not waiting, so contact starts the wait afresh.
  private static final int FRESH_WAITS = 3;

  private final FolderLayout layout;
  private final HostPort endpoint;
  private final String token;

  private ApiClient(FolderLayout layout) {
    this.layout = layout;
    endpoint = layout.readCommon().http().fromThisMachine();
    token = layout.readToken();
  }

  /** Returns a client for the party that runs from this folder. */
  public static ApiClient of(Path folder) {
    return new ApiClient(FolderLayout.of(folder));
  }

  /**
   * Runs a round, and returns its release, its failure, or word that it still waits for holders.
   *
   * @param patience how long to keep asking while the server is starting, has gone away during the
   *     round, or waits for holders; the id makes that safe
   * @throws UnreachableException if the server stays away for longer
   */
  public Outcome query(Submission submission, Duration patience) {
    layout.expecting(true);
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
      if (outcome != null && !(outcome instanceof Outcome.Waiting)) {
        return outcome;
      }
      if (connected && ++contacts <= FRESH_WAITS) {
        since = System.nanoTime();
      }
      if (System.nanoTime() - since >= patience.toNanos() || !pause()) {
        if (outcome != null) {
          return outcome;
        }
        throw new UnreachableException(
            "no server answered at %s within %s s; start it, and send the query again with --id %s"
                .formatted(endpoint, patience.toSeconds(), submission.id()),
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
    layout.expecting(true);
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
      throw new UnreachableException("nothing answers at " + endpoint, e);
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
                  .formatted(endpoint, limit.toSeconds())
              : "nothing answers at " + endpoint,
          e);
    }
  }

  // Unlike java.net.http, this client adds next to nothing to a command's start-up.
  private HttpURLConnection connect(String path, boolean post, Duration limit) throws IOException {
    HttpURLConnection connection =
        (HttpURLConnection)
            URI.create("http://" + endpoint + path).toURL().openConnection(Proxy.NO_PROXY);
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(
        limit.isZero() ? CONNECT_MILLIS : (int) Math.min(CONNECT_MILLIS, limit.toMillis()));
    connection.setReadTimeout((int) limit.toMillis());
    connection.setRequestProperty("Authorization", "Bearer " + token);
    connection.setRequestProperty("Content-Type", Reply.JSON);
    connection.setDoOutput(post);
    connection.connect();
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

  private static boolean pause() {
    try {
      Thread.sleep(RETRY_MILLIS);
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
