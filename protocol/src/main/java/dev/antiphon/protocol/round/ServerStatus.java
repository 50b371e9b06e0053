package dev.antiphon.protocol.round;

import java.util.List;
import java.util.Map;

/**
 * The rounds that the server has not finished, by id.
 *
 * @param running the round whose attempt is under way, if any
 * @param queued the rounds that come next, in order
 * @param committed the rounds that wait for their holders' shares
 * @param deferred the rounds that await approval, each with the users whose owners have yet to
 *     answer
 * @param fits the fits among all those, each with about what fraction of it is done
 */
public record ServerStatus(
    List<String> running,
    List<String> queued,
    List<String> committed,
    Map<String, List<String>> deferred,
    Map<String, Double> fits) {
  /** A status with no fit. */
  public ServerStatus(
      List<String> running,
      List<String> queued,
      List<String> committed,
      Map<String, List<String>> deferred) {
    this(running, queued, committed, deferred, Map.of());
  }

  /** A status in which no round awaits approval. */
  public ServerStatus(List<String> running, List<String> queued, List<String> committed) {
    this(running, queued, committed, Map.of());
  }
}
