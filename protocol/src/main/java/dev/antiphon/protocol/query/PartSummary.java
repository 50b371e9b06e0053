package dev.antiphon.protocol.query;

import dev.antiphon.protocol.noise.Epsilon;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * One part of a query: a block of totals with one law of noise and one share of epsilon.
 *
 * @param name what is added up
 * @param noise the law: geometric, staircase, hourglass or laplace
 * @param epsilon the part's share
 * @param steps into how many steps the share is divided, since a neighbour can make that many
 * @param totals how many numbers each user reports for it
 * @param expectedErrors the root mean square error of what is read from it, by name, in the data's
 *     units
 */
public record PartSummary(
    String name,
    String noise,
    Epsilon epsilon,
    int steps,
    int totals,
    Map<String, Double> expectedErrors) {
  /** Copies the errors, in the order of their names. */
  public PartSummary {
    expectedErrors = Collections.unmodifiableMap(new TreeMap<>(expectedErrors));
  }
}
