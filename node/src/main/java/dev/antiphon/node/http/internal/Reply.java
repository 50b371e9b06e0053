package dev.antiphon.node.http.internal;

import java.util.concurrent.CompletableFuture;

/** An HTTP response. */
public record Reply(int code, String type, String body) {
  public static final String JSON = "application/json";

  public static Reply json(int code, String body) {
    return new Reply(code, JSON, body);
  }

  public static Reply ok(Object value) {
    return json(200, ApiJson.write(value));
  }

  /** Returns an error: a word for programs, and a sentence for people. */
  public static Reply error(int code, String error, String message) {
    return json(code, ApiJson.object().put("error", error).put("message", message).toString());
  }

  /** Returns this as a route's answer that needs no wait. */
  public CompletableFuture<Reply> now() {
    return CompletableFuture.completedFuture(this);
  }

  /** Whether its code is one by which a gateway says that it got no answer. */
  public boolean isOutage() {
    return code >= 502 && code <= 504;
  }
}
