package dev.antiphon.protocol.query;

import dev.antiphon.protocol.noise.Epsilon;
import java.util.List;

/**
 * The answer to a query. Everything in it may be published.
 *
 * @param statistic sum, mean, count, histogram, vector or noise
 * @param title what was asked, in words
 * @param estimates one for a sum, a mean or a count; otherwise one for each cell or column
 * @param accuracy the expected error and the accounting
 * @param rows the rows of all the users who took part
 * @param users how many took part
 * @param collusion how many of them may pool what they see with the server
 * @param mechanism how the noise was made
 * @param epsilon what the release spent
 * @param guarantee the promise, in words
 */
public record Result(
    String statistic,
    String title,
    List<Estimate> estimates,
    Accuracy accuracy,
    long rows,
    int users,
    int collusion,
    Mechanism mechanism,
    Epsilon epsilon,
    String guarantee) {
  /** Copies the estimates. */
  public Result {
    estimates = List.copyOf(estimates);
  }

  /**
   * Returns the estimate of a sum, a mean or a count.
   *
   * @throws IllegalStateException if there are several
   */
  public Estimate estimate() {
    if (estimates.size() != 1) {
      throw new IllegalStateException("a " + statistic + " has several estimates");
    }
    return estimates.get(0);
  }

  /** Returns the estimate with exactly this label, after a linear search. */
  public Estimate estimate(String label) {
    return estimates.stream()
        .filter(estimate -> estimate.label().equals(label))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no estimate is labelled " + label));
  }
}
