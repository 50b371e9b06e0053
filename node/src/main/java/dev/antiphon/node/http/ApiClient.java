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
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Calls the HTTP API of a party, by its folder or by an address and a token. It is thread-safe. */
public final class ApiClient {

  private static final Duration STATUS_TIME = Duration.ofSeconds(30);
  private static final Duration LOOK_UP_TIME = Duration.ofSeconds(2);
  private static final long RETRY_MILLIS = 200;
  private static final long APPROVAL_MILLIS = 500;

  // The time that a round itself takes is not waiting, so a sign of life starts the wait afresh.
  private static final int FRESH_WAITS = 3;

  private final Optional<FolderLayout> layout;
  private final ApiLink link;

  private ApiClient(Optional<FolderLayout> layout, ApiLink link) {
    this.layout = layout;
    this.link = link;
  }

  /** Returns a client for the party that runs from this folder. */
  public static ApiClient of(Path folder) {
    FolderLayout layout = FolderLayout.of(folder);
    CommonSettings settings = layout.readCommon();
    String scheme = settings.https().isPresent() ? "https://" : "http://";
    return new ApiClient(
        Optional.of(layout),
        new ApiLink(
            URI.create(scheme + settings.http().fromThisMachine()),
            layout.readToken(),
            settings.https().map(files -> ApiTrust.pinned(files.certificate())).orElse(none -> {}),
            true));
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
        new ApiLink(
            URI.create(address.toString().replaceFirst("/+$", "")), token, none -> {}, false));
  }

  /** Returns a copy whose HTTPS trusts only the certificates in a PEM file. */
  public ApiClient trusting(Path certificates) {
    return new ApiClient(layout, link.trusting(ApiTrust.authorities(certificates)));
  }

  /** Returns the address of the API, which is also the console's. */
  public URI address() {
    return link.address;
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
      return ApiJson.bodyOf(
          answered(link.call(target, method.equals("POST") ? body : null, limit)));
    } catch (IOException e) {
      throw unanswered(e, limit);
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
   *     round, or waits for holders or approval; the id makes that safe. A round may take longer,
   *     as long as the server shows life
   * @throws UnreachableException if the server stays away for longer
   */
  public Outcome query(Submission submission, Duration patience) {
    return query(submission, patience, waiting -> {});
  }

  /** The same, and tells a listener each time that the round is found waiting. */
  public Outcome query(Submission submission, Duration patience, Consumer<Outcome.Waiting> onWait) {
    layout.ifPresent(folder -> folder.expecting(true));
    String body = SubmissionJson.write(submission);
    if (body.getBytes(UTF_8).length > HttpApi.MAX_BODY_BYTES) {
      throw new IllegalArgumentException(HttpApi.TOO_LARGE);
    }
    WatchedCall call = new WatchedCall(link, "/v1/queries", body, submission.maxWait(), patience);
    String again = "; send the query again with --id " + submission.id();
    long since = call.heardAt();
    for (int contacts = 0; ; ) {
      long heard = call.heardAt();
      Outcome outcome = null;
      IOException failure = null;
      try {
        outcome = outcome(call.send());
      } catch (IOException e) {
        failure = e;
      } catch (UnreachableException e) {
        throw new UnreachableException(e.getMessage() + again, e);
      }
      long pause = RETRY_MILLIS;
      if (outcome instanceof Outcome.Waiting waiting) {
        onWait.accept(waiting);
        pause = waiting.approvers().isEmpty() ? RETRY_MILLIS : APPROVAL_MILLIS;
      } else if (outcome != null) {
        return outcome;
      }
      boolean alive = call.heardAt() != heard;
      boolean cut = failure instanceof GatewayException || (failure != null && alive);
      if (alive && ++contacts <= FRESH_WAITS) {
        since = call.heardAt();
      }
      if (System.nanoTime() - since >= patience.toNanos() && cut && isRunning(submission.id())) {
        call = new WatchedCall(link, "/v1/queries", body, submission.maxWait(), patience);
        since = call.heardAt();
      } else if (System.nanoTime() - since >= patience.toNanos() || !pause(pause)) {
        if (outcome != null) {
          return outcome;
        }
        throw new UnreachableException(
            "no server answered at %s within %s s%s%s"
                .formatted(address().getAuthority(), patience.toSeconds(), why(failure), again),
            failure);
      }
    }
  }

  /** A reply of a gateway, which the query may or may not have passed. */
  private static final class GatewayException extends IOException {
    private static final long serialVersionUID = 1L;

    GatewayException(int code) {
      super("HTTP " + code);
    }
  }

  private static Outcome outcome(Reply reply) throws GatewayException {
    try {
      return OutcomeJson.read(reply);
    } catch (IllegalArgumentException noOutcome) {
      if (reply.isOutage()) {
        throw new GatewayException(reply.code());
      }
      if (reply.code() >= HttpURLConnection.HTTP_INTERNAL_ERROR) {
        throw new UnreachableException(
            "the server or a gateway failed with HTTP "
                + reply.code()
                + ", and its log has the cause",
            null);
      }
      throw noOutcome;
    }
  }

  private static String why(@Nullable IOException failure) {
    if (failure instanceof GatewayException) {
      return ": it is overloaded, or a gateway cannot reach it (" + failure.getMessage() + ")";
    }
    return failure instanceof SocketTimeoutException
        ? ": it is frozen or out of reach"
        : ": check that it is running";
  }

  /** A gateway may cut a long round's call many times. */
  private boolean isRunning(String id) {
    try {
      Reply reply = link.call("/v1/releases/" + URLEncoder.encode(id, UTF_8), null, LOOK_UP_TIME);
      return reply.code() == HttpURLConnection.HTTP_ACCEPTED
          && reply.body().contains("\"state\":\"running\"");
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Returns what a submission would spend and how accurate it would be, and spends nothing.
   *
   * @throws UnreachableException if the server, or too many of the users, do not answer
   */
  public Explanation explain(Submission submission, int groupRows) {
    layout.ifPresent(folder -> folder.expecting(true));
    Duration patience = submission.maxWait().isZero() ? STATUS_TIME : submission.maxWait();
    try {
      Reply reply =
          new WatchedCall(
                  link,
                  "/v1/explain",
                  SubmissionJson.write(submission, groupRows),
                  patience,
                  patience)
              .send();
      return ApiJson.read(ApiJson.bodyOf(answered(reply)), Explanation.class);
    } catch (IOException e) {
      throw unanswered(e, patience);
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
      return ApiJson.read(
          ApiJson.bodyOf(answered(link.call("/v1/status", null, limit))), Status.class);
    } catch (IOException e) {
      throw unanswered(e, limit);
    }
  }

  private static Reply answered(Reply reply) {
    if (reply.code() >= HttpURLConnection.HTTP_INTERNAL_ERROR) {
      throw new UnreachableException(ApiJson.complaint(reply), null);
    }
    return reply;
  }

  private UnreachableException unanswered(IOException e, Duration limit) {
    return new UnreachableException(
        e instanceof SocketTimeoutException
            ? "the party at %s gave no answer in %s s; it is frozen or overloaded"
                .formatted(address().getAuthority(), limit.toSeconds())
            : "nothing answers at " + address().getAuthority(),
        e);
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
