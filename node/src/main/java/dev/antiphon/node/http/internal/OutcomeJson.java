package dev.antiphon.node.http.internal;

import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Outcome.Reason;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Release;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A round's outcome as an HTTP reply, and back. */
public final class OutcomeJson {
  private static final int STORED = 200;
  private static final int NEW = 201;
  private static final int PENDING = 202;

  record Failure(
      @Nullable String error,
      String message,
      @Nullable String id,
      List<String> absent,
      List<Refusal> refusals) {}

  private OutcomeJson() {}

  public static Reply write(Outcome outcome) {
    if (outcome instanceof Outcome.Released released) {
      return Reply.json(released.repeated() ? STORED : NEW, released.release().toJson());
    }
    if (outcome instanceof Outcome.Waiting waiting) {
      return Reply.json(PENDING, ApiJson.write(waiting));
    }
    Outcome.Failed failed = (Outcome.Failed) outcome;
    return Reply.json(
        code(failed.reason()),
        ApiJson.write(
            new Failure(
                word(failed.reason()),
                failed.message(),
                failed.id(),
                failed.absent(),
                failed.refusals())));
  }

  /** Reads a reply. One that turns down the request itself is an IllegalArgumentException. */
  public static Outcome read(Reply reply) {
    if (reply.code() == STORED || reply.code() == NEW) {
      return new Outcome.Released(Release.fromJson(reply.body()), reply.code() == STORED);
    }
    if (reply.code() == PENDING) {
      Outcome.Waiting waiting = ApiJson.read(reply.body(), Outcome.Waiting.class);
      // An older server names no approvers.
      return waiting.approvers() != null
          ? waiting
          : new Outcome.Waiting(waiting.id(), waiting.message(), waiting.holders());
    }
    for (Reason reason : Reason.values()) {
      if (code(reason) == reply.code() && reply.body().startsWith("{")) {
        Failure failure = ApiJson.read(reply.body(), Failure.class);
        if (failure.id() != null && word(reason).equals(failure.error())) {
          return new Outcome.Failed(
              failure.id(), reason, failure.message(), failure.absent(), failure.refusals());
        }
      }
    }
    throw new IllegalArgumentException(ApiJson.complaint(reply));
  }

  /** Returns the word that the API and the metrics use for a reason. */
  public static String word(Reason reason) {
    return reason.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static int code(Reason reason) {
    return switch (reason) {
      case INVALID -> 400;
      case REFUSED -> 403;
      case CONFLICT -> 409;
      case BUSY -> 429;
      case TOO_FEW_USERS -> 503;
      case TIMED_OUT -> 504;
      case STORAGE -> 507;
    };
  }
}
