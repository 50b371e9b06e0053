package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.internal.EpsilonDivision;
import dev.antiphon.protocol.query.internal.part.Part;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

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

  /** Returns how many steps a neighbour can make in all its parts. */
  long steps() {
    return (long) parts.size() * first().steps();
  }
}
