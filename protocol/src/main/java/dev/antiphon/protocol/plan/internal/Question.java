package dev.antiphon.protocol.plan.internal;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.internal.part.Part;
import dev.antiphon.protocol.query.internal.pipeline.Pipeline;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A query as the users get it. The loss is replaced by the width that it gives the staircase's high
 * step, so a caller's own function need not travel and every user builds the same circuit. Any
 * width is private: each user checks the plan's certificate.
 *
 * @param statistic what is asked
 * @param epsilon what the whole release spends
 * @param mechanism how the noise is made
 * @param narrowSteps the width in grid steps for each {@link Block}: 1 for counts, and 0 for
 *     divisible. A lone one is written bare
 */
public record Question(
    @JsonProperty(required = true) Statistic statistic,
    @JsonProperty(required = true) Epsilon epsilon,
    @JsonProperty(required = true) Mechanism mechanism,
    @JsonProperty(required = true)
        @JsonFormat(
            with = {
              JsonFormat.Feature.ACCEPT_SINGLE_VALUE_AS_ARRAY,
              JsonFormat.Feature.WRITE_SINGLE_ELEM_ARRAYS_UNWRAPPED
            })
        List<Long> narrowSteps) {
  /** Applies every check of a {@link Query}, since a question may come from the network. */
  public Question {
    mechanism = new Query(statistic, epsilon, mechanism, Loss.squared()).mechanism();
  }

  /** Shapes the staircase for the query's loss. */
  public static Question of(Query query) {
    List<Long> narrowSteps =
        Block.of(query, Pipeline.of(query.statistic()).parts()).stream()
            .map(block -> narrowSteps(block, query))
            .toList();
    return new Question(query.statistic(), query.epsilon(), query.mechanism(), narrowSteps);
  }

  /** Returns for each block the size of the shortest core that serves the loss among so many. */
  public List<Integer> periodBits(Loss loss, int collusion) {
    List<Block> blocks =
        Block.of(new Query(statistic, epsilon, mechanism, loss), Pipeline.of(statistic).parts());
    return IntStream.range(0, blocks.size())
        .mapToObj(
            i ->
                blocks
                    .get(i)
                    .staircase(mechanism, narrowSteps.get(i))
                    .map(
                        whole ->
                            CoreSize.least(
                                blocks.get(i), whole, loss, Recipe.contributors(collusion)))
                    .orElse(TailedPlan.NO_TAILS))
        .toList();
  }

  private static long narrowSteps(Block block, Query query) {
    if (query.mechanism() instanceof Mechanism.Divisible) {
      return 0;
    } else if (block.first().kind() == Part.Kind.COUNT) {
      return 1;
    }
    long best =
        NoisePlan.narrowSteps(
            block.step0(), block.sensitivity(), query.loss(), NoisePlan.GRID_BITS);
    return block.first().kind() == Part.Kind.HOURGLASS
        ? Math.min(best, Part.GRID - Part.GRID / 128)
        : best;
  }
}
