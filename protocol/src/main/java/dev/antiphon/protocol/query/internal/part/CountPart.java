package dev.antiphon.protocol.query.internal.part;

import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.internal.Range;
import java.math.BigDecimal;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A count for each group.
 *
 * @param counts whether a row counts
 * @param people whether a person counts once in a group, however many of its rows do
 */
public record CountPart(
    String name,
    Predicate<Row> counts,
    boolean people,
    int dimension,
    int steps,
    int stepsInOneTotal)
    implements Part {
  @Override
  public Kind kind() {
    return Kind.COUNT;
  }

  @Override
  public double sensitivity() {
    return 1;
  }

  @Override
  public Accumulator newAccumulator() {
    long[] totals = new long[dimension];
    int[] lastPerson = new int[people ? dimension : 0];
    return new Accumulator() {
      private int person;

      @Override
      public void add(int group, Row row) {
        if (counts.test(row) && !(people && lastPerson[group] == person)) {
          totals[group] += 2;
          if (people) {
            lastPerson[group] = person;
          }
        }
      }

      @Override
      public void nextPerson() {
        person++;
      }

      @Override
      public long[] totals(long rows) {
        return totals;
      }
    };
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of("count", noise.deviation());
  }

  public Estimated count(NoisyTotals totals, int group, double confidence) {
    long count = totals.count(this, group);
    PartNoise noise = totals.noise(this);
    BigDecimal value = BigDecimal.valueOf(count);
    return new Estimated(
        value,
        Range.around(value, BigDecimal.valueOf(noise.halfWidth(confidence))),
        count <= noise.halfWidth(NoisyTotals.CONFIDENCE));
  }
}
