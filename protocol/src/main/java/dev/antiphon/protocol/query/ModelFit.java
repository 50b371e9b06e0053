package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A fitted {@link Model}, on the scale of its linear predictor and in the data's units.
 *
 * @param family its kind
 * @param coefficients the intercept or the pieces of the baseline, and then the terms in order
 * @param covariance of the coefficients, from sampling and noise together
 * @param levels the keys of each factor, the reference first
 * @param used about how many rows counted or, where people are protected, how many people
 * @param clipped about how many of them had their weight reduced
 * @param dispersion the variance of a linear model's residuals, or a Poisson model's
 *     overdispersion. It is null in other models, and where a person may have several rows
 * @param rounds how many rounds it took
 * @param warnings why it cannot be trusted, if so. Its errors are then widened, so that they
 *     neither show an effect nor rule one out
 */
public record ModelFit(
    Family family,
    List<Coefficient> coefficients,
    List<List<Double>> covariance,
    Map<String, List<String>> levels,
    long used,
    long clipped,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double dispersion,
    int rounds,
    List<String> warnings) {
  /**
   * One coefficient.
   *
   * @param term its name, as R gives it
   * @param estimate its value
   * @param standardError from sampling and noise together
   * @param noiseError from the noise alone. The squares of the two kinds add up
   * @param low the lower end of its 95% interval
   * @param high the upper end
   * @param ratio the exponential of the estimate, in a family that has ratios, and otherwise null
   * @param ratioLow likewise of the lower end
   * @param ratioHigh likewise of the upper end
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Coefficient(
      String term,
      double estimate,
      double standardError,
      double noiseError,
      double low,
      double high,
      @Nullable Double ratio,
      @Nullable Double ratioLow,
      @Nullable Double ratioHigh) {}

  /** Copies the lists. */
  public ModelFit {
    coefficients = List.copyOf(coefficients);
    covariance = covariance.stream().map(List::copyOf).toList();
    levels = Collections.unmodifiableMap(new LinkedHashMap<>(levels));
    warnings = List.copyOf(warnings);
  }

  /** Returns the coefficient of exactly this name. */
  public Coefficient coefficient(String term) {
    return coefficients.stream()
        .filter(one -> one.term().equals(term))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no coefficient "
                        + term
                        + "; they are "
                        + coefficients.stream()
                            .map(Coefficient::term)
                            .collect(Collectors.joining(", "))));
  }
}
