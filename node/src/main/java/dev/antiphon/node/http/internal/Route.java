package dev.antiphon.node.http.internal;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One call of the API. Every path under {@code /v1/} needs the bearer token.
 *
 * @param method GET or POST
 * @param path the exact path, or a prefix if it ends in a slash
 * @param handler takes the body of a POST, or else the path after the prefix
 */
public record Route(
    String method, String path, Function<String, CompletableFuture<Reply>> handler) {

  boolean matches(String requested) {
    return path.endsWith("/") ? requested.startsWith(path) : requested.equals(path);
  }
}
