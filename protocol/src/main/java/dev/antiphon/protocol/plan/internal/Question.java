package dev.antiphon.protocol.plan.internal;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;

/**
 * A query as the users get it. The loss is replaced by the width that it gives the staircase's high
 * step, so a caller's own function need not travel and every user builds the same circuit. Any
 * width is private: each user checks the plan's certificate.
 *
 * @param statistic what is asked
 * @param epsilon what the whole release spends
 * @param mechanism how the noise is made
 * @param narrowSteps the width in grid steps: 1 for counts, and 0 for divisible
 */
public record Question(
    @JsonProperty(required = true) Statistic statistic,
    @JsonProperty(required = true) Epsilon epsilon,
    @JsonProperty(required = true) Mechanism mechanism,
    @JsonProperty(required = true) long narrowSteps) {
  /** Applies every check of a {@link Query}, since a question may come from the network. */
  public Question {
    mechanism = new Query(statistic, epsilon, mechanism, Loss.squared()).mechanism();
  }

  /** Shapes the staircase for the query's loss. */
  public static Question of(Query query) {
    Layout layout = Layout.of(query.statistic());
    long narrowSteps;
    if (query.mechanism() instanceof Mechanism.Divisible) {
      narrowSteps = 0;
    } else if (layout instanceof CountLayout) {
      narrowSteps = 1;
    } else {
      narrowSteps =
          NoisePlan.narrowSteps(
              query.epsilon0Share(), layout.sensitivity(1), query.loss(), NoisePlan.GRID_BITS);
    }
    return new Question(query.statistic(), query.epsilon(), query.mechanism(), narrowSteps);
  }
}
