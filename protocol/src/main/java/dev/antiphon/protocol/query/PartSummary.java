package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.protocol.noise.Epsilon;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One part of a query: a block of totals with one law of noise and one share of epsilon.
 *
 * @param name what is added up
 * @param noise the law: geometric, staircase, hourglass, laplace or gaussian
 * @param epsilon the part's share. Under Gaussian noise it is what the part alone would come to at
 *     the query's delta, and those do not add up
 * @param steps into how many steps the share is divided, since a neighbour can make that many
 * @param totals how many numbers each user reports for it
 * @param expectedErrors the root mean square error of what is read from it, by name, in the data's
 *     units
 * @param mu under Gaussian noise the part's share, whose squares do add up; and otherwise null
 */
public record PartSummary(
    String name,
    String noise,
    Epsilon epsilon,
    int steps,
    int totals,
    Map<String, Double> expectedErrors,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable BigDecimal mu) {
  /** Copies the errors, in the order of their names. */
  public PartSummary {
    expectedErrors = Collections.unmodifiableMap(new TreeMap<>(expectedErrors));
  }

  /** A part whose noise is not Gaussian. */
  public PartSummary(
      String name,
      String noise,
      Epsilon epsilon,
      int steps,
      int totals,
      Map<String, Double> expectedErrors) {
    this(name, noise, epsilon, steps, totals, expectedErrors, null);
  }
}
