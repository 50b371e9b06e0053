package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.CountReader;
import dev.antiphon.protocol.estimate.internal.Estimated;
import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.estimate.internal.PartReader;
import dev.antiphon.protocol.estimate.internal.QuantileReader;
import dev.antiphon.protocol.estimate.internal.SumAndCountReader;
import dev.antiphon.protocol.estimate.internal.SumReader;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.CountPart;
import dev.antiphon.protocol.totals.internal.Grouping;
import dev.antiphon.protocol.totals.internal.Part;
import dev.antiphon.protocol.totals.internal.TreePart;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * The parts of a SQL query, as its aggregates ask for them. A part is made once, however many need
 * it.
 */
public final class Parts {
  private static final String SUM_AND_COUNT = "sum and count of";

  /** A part is known by what it does with which argument. */
  private record Key(String measure, Argument argument) {}

  private final int quantileBins;
  private final boolean subtotals;
  private final Grouping grouping;
  private final Arguments arguments;
  private final RowCode code;
  private final Map<Key, PartReader> parts = new LinkedHashMap<>();

  public Parts(Select select, Grouping grouping, Arguments arguments, RowCode code) {
    quantileBins = select.quantileBins();
    subtotals = select.rollup() > 0;
    this.grouping = grouping;
    this.arguments = arguments;
    this.code = code;
  }

  /** Returns the parts, with those that have the same noise next to each other. */
  public List<PartReader> all() {
    return parts.values().stream()
        .sorted(
            Comparator.comparing(
                PartReader::part, Comparator.comparing(Part::kind).thenComparingInt(Part::steps)))
        .toList();
  }

  PrivacyUnit unit() {
    return grouping.unit();
  }

  boolean hasSubtotals() {
    return subtotals;
  }

  Arguments arguments() {
    return arguments;
  }

  Estimator count(Argument argument) {
    if (arguments.isEveryRow(argument)) {
      return (totals, group, confidence) ->
          new Estimated(
              BigDecimal.valueOf(totals.rows()),
              Range.at(BigDecimal.valueOf(totals.rows())),
              false);
    }
    Argument presence = presence(argument);
    for (Map.Entry<Key, PartReader> other : parts.entrySet()) {
      if (other.getValue() instanceof SumAndCountReader both
          && presence(other.getKey().argument()).equals(presence)) {
        return both::count;
      }
    }
    return counter("count of", presence, false);
  }

  Estimator people(Argument presence) {
    return counter("count of people among", presence, true);
  }

  Estimator sum(Argument argument) {
    return parts.get(new Key(SUM_AND_COUNT, argument)) instanceof SumAndCountReader both
        ? both::sum
        : sum("sum of", argument, (unused, value) -> value, BigDecimal.ONE, argument.bounds());
  }

  /**
   * Returns the sum of a function of an argument, times {@code unit} and clamped to {@code bounds}.
   */
  Estimator sum(
      String measure,
      Argument argument,
      BiFunction<RowCode, RowValue, RowValue> function,
      BigDecimal unit,
      Range bounds) {
    Range span = arguments.isEveryRow(argument) ? bounds : bounds.hull(Range.at(BigDecimal.ZERO));
    return once(
            SumReader.class,
            measure,
            argument,
            (name, value) -> {
              Summand summand = new Summand(name, function.apply(code, value), unit, bounds);
              return grouping.equals(Grouping.WHOLE_TABLE)
                  ? summand.ofWholeTable(span, BigDecimal.ZERO)
                  : summand.ofGroups(grouping);
            })
        ::sum;
  }

  Estimator mean(Argument argument) {
    if (!arguments.isEveryRow(argument)) {
      return once(
              SumAndCountReader.class,
              SUM_AND_COUNT,
              argument,
              (name, value) -> new Summand(name, value, argument.bounds()).withCount(grouping))
          ::mean;
    }
    Estimator sum = sum(argument);
    return (totals, group, confidence) ->
        sum.estimate(totals, group, confidence).over(totals.rows()).within(argument.bounds());
  }

  QuantileReader tree(Argument argument) {
    Range bounds = argument.bounds();
    int levels = Integer.numberOfTrailingZeros(quantileBins) / TreePart.FAN_BITS;
    return once(
        QuantileReader.class,
        "quantiles of",
        argument,
        (name, value) -> {
          RowValue above = code.minus(code.clamped(value, bounds), code.constant(bounds.min()));
          RowValue bin =
              code.floor(code.scaled(above, BigDecimal.valueOf(quantileBins), bounds.width()));
          return new QuantileReader(new TreePart(grouping, bin.line(), levels), name, bounds);
        });
  }

  private Argument presence(Argument argument) {
    return arguments.presence(argument.value(), argument.filter());
  }

  private Estimator counter(String measure, Argument presence, boolean people) {
    return once(
            CountReader.class,
            measure,
            presence,
            (name, value) -> new CountReader(new CountPart(grouping, value.line(), people), name))
        ::count;
  }

  private <T extends PartReader> T once(
      Class<T> type, String measure, Argument argument, BiFunction<String, RowValue, T> make) {
    return type.cast(
        parts.computeIfAbsent(
            new Key(measure, argument),
            fresh ->
                make.apply(
                    measure + " " + argument,
                    code.where(argument.filter(), code.of(argument.value())))));
  }
}
