package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.internal.EpsilonDivision;
import dev.antiphon.protocol.query.internal.part.Part;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Parts that stand next to each other in a report and have the same kind and number of steps, so
 * that one plan serves them all.
 *
 * @param start the place of its first total
 * @param step the epsilon of one step
 * @param step0 what the noise in the result spends of that: all, unless rotated
 */
record Block(List<? extends Part> parts, int start, int length, Epsilon step, Epsilon step0) {
  static List<Block> of(Query query, List<? extends Part> parts) {
    BigDecimal epsilon0 = EpsilonDivision.epsilon0(query.epsilon(), query.mechanism()).value();
    List<Block> blocks = new ArrayList<>();
    int start = 0;
    for (int from = 0, to = 0; from < parts.size(); from = to) {
      Part first = parts.get(from);
      int length = 0;
      for (;
          to < parts.size()
              && parts.get(to).kind() == first.kind()
              && parts.get(to).steps() == first.steps();
          to++) {
        length += parts.get(to).dimension();
      }
      long shares = (long) parts.size() * first.steps();
      blocks.add(
          new Block(
              parts.subList(from, to),
              start,
              length,
              EpsilonDivision.divide("epsilon", query.epsilon().value(), shares),
              EpsilonDivision.divide("epsilon0", epsilon0, shares)));
      start += length;
    }
    return blocks;
  }

  Part first() {
    return parts.get(0);
  }

  /** Returns the sensitivity for which a loss shapes its noise. */
  double sensitivity() {
    return parts.stream().mapToDouble(Part::sensitivity).max().orElseThrow();
  }

  /** Returns the whole plan of its noise, if that is one staircase. */
  Optional<NoisePlan> staircase(Mechanism mechanism, long narrowSteps) {
    if (mechanism instanceof Mechanism.Divisible || first().kind() == Part.Kind.HOURGLASS) {
      return Optional.empty();
    } else if (first().kind() == Part.Kind.COUNT) {
      Recipe.require(narrowSteps == 1, "the staircase of a count has a high step of one grid step");
      return Optional.of(NoisePlan.of(step0, 1, 1));
    }
    return Optional.of(NoisePlan.of(step0, NoisePlan.GRID_BITS, narrowSteps));
  }

  /** Returns how its totals read a staircase. */
  NoiseLaw.Single law(TailedPlan plan) {
    return first().kind() == Part.Kind.COUNT
        ? new NoiseLaw.Geometric(plan)
        : new NoiseLaw.Stairs(plan);
  }

  /** Returns how many steps a neighbour can make in all its parts. */
  long steps() {
    return (long) parts.size() * first().steps();
  }
}
