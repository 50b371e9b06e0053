package dev.antiphon.protocol.plan.internal;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Statistic;
import java.util.List;

/**
 * A query as the users get it. The loss is replaced by the width that it gives the staircase's high
 * stair, so a caller's own function need not travel and every user builds the same circuit. Any
 * width is private: each user checks the plan's certificate.
 *
 * @param statistic what is asked
 * @param epsilon what the whole release spends
 * @param mechanism how the noise is made
 * @param narrowSteps the width in grid points for each run of like parts: 1 for counts, and 0 for
 *     divisible. A lone one is written bare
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
        List<Long> narrowSteps) {}
