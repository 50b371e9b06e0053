package dev.antiphon.node.http.internal;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One call of the API. Every path under {@code /v1/} needs a bearer token.
 *
 * @param method GET or POST
 * @param path the exact path, or a prefix if it is longer than a slash and ends in one
 * @param access whose token will do
 */
public record Route(
    String method, String path, Access access, Function<Call, CompletableFuture<Reply>> handler) {
  /** Who may make a call under {@code /v1/}. */
  public enum Access {
    /** Whoever has the token in the party's folder. */
    OPERATOR,
    /** An analyst too. */
    ANALYST
  }

  /**
   * A call that no analyst may make. Its handler takes a POST's body, or else the rest of the path.
   */
  public Route(String method, String path, Function<String, CompletableFuture<Reply>> handler) {
    this(
        method,
        path,
        Access.OPERATOR,
        call -> handler.apply(method.equals("POST") ? call.body() : call.rest()));
  }

  /** Returns a call that no analyst may make, and that has nothing to wait for. */
  public static Route own(String method, String path, Function<Call, Reply> handler) {
    return new Route(method, path, Access.OPERATOR, call -> handler.apply(call).now());
  }

  public boolean matches(String requested) {
    return (path.length() > 1 && path.endsWith("/"))
        ? requested.startsWith(path)
        : requested.equals(path);
  }
}
