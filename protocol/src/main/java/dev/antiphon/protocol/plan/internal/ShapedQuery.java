package dev.antiphon.protocol.plan.internal;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Statistic;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A query as the users get it. The loss is replaced by the width that it gives the staircase's high
 * stair, so a caller's own function need not travel and every user builds the same circuit. Any
 * width is private: each user checks the plan's certificate.
 *
 * @param statistic what is asked
 * @param epsilon what the whole release spends
 * @param mechanism how the noise is made
 * @param narrowSteps the width in grid points for each run of like parts: 1 for counts, and 0 where
 *     there is no staircase. A lone one is written bare
 * @param delta with {@code mu}, only for Gaussian noise, so that a pure query keeps its bytes
 */
public record ShapedQuery(
    @JsonProperty(required = true) Statistic statistic,
    @JsonProperty(required = true) Epsilon epsilon,
    @JsonProperty(required = true) Mechanism mechanism,
    @JsonProperty(required = true)
        @JsonFormat(
            with = {
              JsonFormat.Feature.ACCEPT_SINGLE_VALUE_AS_ARRAY,
              JsonFormat.Feature.WRITE_SINGLE_ELEM_ARRAYS_UNWRAPPED
            })
        List<Long> narrowSteps,
    @JsonInclude(JsonInclude.Include.NON_NULL) @JsonSetter(nulls = Nulls.SET) @Nullable Delta delta,
    @JsonInclude(JsonInclude.Include.NON_NULL) @JsonSetter(nulls = Nulls.SET) @Nullable Mu mu) {

  public Price price() {
    return new Price(epsilon, delta, mu);
  }
}
