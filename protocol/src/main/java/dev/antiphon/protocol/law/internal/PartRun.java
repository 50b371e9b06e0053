package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.totals.internal.Part;
import dev.antiphon.protocol.totals.internal.Program;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/**
 * Parts that stand next to each other in a report and have the same kind and number of steps, so
 * that one law serves them all. Every part of a program has an equal share of epsilon, and divides
 * it among its steps.
 *
 * @param start the place of its first total
 * @param steps how many a neighbour can make in all its parts
 * @param stepEpsilon the epsilon of one step
 * @param stepEpsilon0 what the noise in the result spends of that: all, unless rotated
 */
public record PartRun(
    List<Part> parts,
    int start,
    int length,
    long steps,
    Epsilon stepEpsilon,
    Epsilon stepEpsilon0) {

  /** Under Gaussian noise all the parts are one run, in which a neighbour makes one step. */
  public static List<PartRun> of(Program program, Price price, Mechanism mechanism) {
    List<Part> parts = program.parts();
    Epsilon epsilon = price.epsilon();
    if (price.gaussian().isPresent() && !parts.isEmpty()) {
      return List.of(new PartRun(parts, 0, program.dimension(), 1, epsilon, epsilon));
    }
    BigDecimal epsilon0 = EpsilonDivision.epsilon0(epsilon, mechanism).value();
    List<PartRun> runs = new ArrayList<>();
    int start = 0;
    for (int from = 0, to = 0; from < parts.size(); from = to) {
      Part first = parts.get(from);
      int length = 0;
      for (;
          to < parts.size()
              && parts.get(to).kind() == first.kind()
              && parts.get(to).steps() == first.steps();
          to++) {
        length += (int) parts.get(to).dimension();
      }
      long shares = (long) parts.size() * first.steps();
      runs.add(
          new PartRun(
              parts.subList(from, to),
              start,
              length,
              (long) (to - from) * first.steps(),
              EpsilonDivision.divide("epsilon", epsilon.value(), shares),
              EpsilonDivision.divide("epsilon0", epsilon0, shares)));
      start += length;
    }
    return runs;
  }

  public Part first() {
    return parts.get(0);
  }
}
