package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Formulated;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.expression.Deductions;
import dev.antiphon.protocol.query.internal.expression.KeySearch;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.query.internal.expression.TextValue;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.internal.expression.Values;
import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.Pair;
import java.math.BigDecimal;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Checks the values of a formula, and writes their instructions. A row counts only if it has them
 * all.
 */
final class Variables {
  final RowCode code;

  private final Expression where;
  private final Types types;
  private final Deductions known;
  private final Set<RowValue> needed = new LinkedHashSet<>();

  Variables(Formulated formula) {
    Select select = formula.frame().select(formula.values());
    where = select.where();
    types = new Types(select.schema(), select.exactCase());
    Stream.concat(Stream.of(where), formula.values().stream())
        .flatMap(ListedValues::nodes)
        .filter(
            e ->
                List.of(Operator.AGGREGATE, Operator.WINDOW_SUM, Operator.GROUPING)
                    .contains(e.operator()))
        .findFirst()
        .ifPresent(
            call -> {
              throw new ExpressionException(
                  call,
                  "a formula is about single rows, so it has no function "
                      + (call.text().isEmpty() ? call : call.text()));
            });
    formula.values().forEach(types::of);
    types.require(where, Column.Type.BOOLEAN);
    known = new Deductions(types).given(where);
    code = RowSource.code(select, SqlCompiler.gapWords(select, Set.copyOf(formula.values())));
  }

  boolean isFactor(Model.Variable variable) {
    Expression e = variable.value();
    return !isNumber(e)
        || variable.form() == Model.Form.FACTOR
        || (variable.form() == Model.Form.PLAIN && hasKeys(e));
  }

  boolean isNumber(Expression e) {
    return types.of(e) == Column.Type.NUMBER || types.of(e) == Column.Type.DATE;
  }

  /** Returns the bounds of a number, or of a date in days. */
  Range bounds(Expression e) {
    if (types.of(e) != Column.Type.DATE) {
      requireNumber(e);
    }
    Range range = known.range(e);
    if (!range.isBounded()) {
      throw new ExpressionException(
          e,
          e.operator() == Operator.COLUMN
              ? e
                  + " needs bounds, or keys if it is a factor: declare the bounds or the keys of "
                  + e.text()
              : e
                  + " has no bounds: declare bounds for its columns, or write LEAST(GREATEST(..., LO), HI)");
    } else if (range.abs().max().doubleValue() > 1e15) {
      throw new ExpressionException(e, "the bounds of " + e + " must lie between -1e15 and 1e15");
    }
    return range;
  }

  void requireNumber(Expression e) {
    types.require(e, Column.Type.NUMBER);
  }

  /** Returns the bounds of a value that must vary. */
  Range span(Expression e) {
    Range range = bounds(e);
    if (range.width().doubleValue() < 1e-15) {
      throw new ExpressionException(
          e, e + " is the same in every row; leave it out, or widen its bounds");
    }
    return range;
  }

  RowValue clamped(Expression e) {
    return code.clamped(unclamped(e), bounds(e));
  }

  RowValue unclamped(Expression e) {
    return need(code.of(e));
  }

  /** Returns a factor's keys, as its cells would be written. */
  List<Object> levels(Expression e) {
    List<Object> keys = keys(e);
    if (keys.isEmpty()) {
      throw new ExpressionException(
          e,
          e.operator() == Operator.COLUMN
              ? e
                  + " needs public keys: declare the keys of "
                  + e.text()
                  + ", or list them with IN in the filter"
              : e + " needs public keys: declare keys for its columns");
    }
    return keys.stream().map(key -> written(e, key)).toList();
  }

  /** Returns the place of a row's value among a factor's keys. */
  RowValue level(Expression e) {
    return need(KeySearch.place(code, code.of(e), keys(e)));
  }

  /** Returns 1 where a whole number below {@code count} passes a test, and otherwise 0. */
  RowValue among(RowValue place, int count, IntPredicate test) {
    Map<Pair, Integer> answers = new TreeMap<>();
    IntStream.range(0, count)
        .forEach(i -> answers.put(Pair.of(BigDecimal.valueOf(i)), test.test(i) ? 1 : 0));
    return code.find(place, Lookup.ofKeys(answers));
  }

  /** Returns an outcome as 0 or 1: a truth, the second of two keys, or a number from 0 to 1. */
  RowValue outcome(Expression e) {
    List<Object> keys = keys(e);
    if (keys.size() == 2) {
      return level(e);
    } else if (keys.isEmpty()
        && types.of(e) == Column.Type.NUMBER
        && known.range(e).isBounded()
        && known.range(e).min().signum() == 0
        && known.range(e).max().compareTo(BigDecimal.ONE) == 0) {
      return clamped(e);
    }
    throw new ExpressionException(
        e,
        e
            + " must have two keys, of which the second is the event: declare the keys of "
            + e
            + ", or list them; or write a condition, such as I("
            + e
            + " = 1)");
  }

  /** Returns a value that is NULL in the rows that do not count. */
  RowValue unlessLeftOut(RowValue value) {
    RowValue kept = code.where(where, value);
    for (RowValue one : needed) {
      kept = code.choose(code.isNull(one), code.constant(null), kept);
    }
    return kept;
  }

  RowValue need(RowValue value) {
    needed.add(value);
    return value;
  }

  /**
   * Keys that were listed for a column keep their order. Any others are sorted, so that 1 follows
   * 0.
   */
  private List<Object> keys(Expression e) {
    List<Object> keys = known.keys(e).orElse(List.of());
    return hasKeys(e) || (e.operator() == Operator.COLUMN && types.of(e) == Column.Type.TEXT)
        ? keys
        : keys.stream().sorted(Values::compare).toList();
  }

  private boolean hasKeys(Expression e) {
    return e.operator() == Operator.COLUMN && !types.column(e).keys().isEmpty();
  }

  private Object written(Expression e, Object key) {
    if (key instanceof BigDecimal number) {
      Column.Type type = types.of(e);
      return type != null && type.isTime() ? String.valueOf(Values.written(number, type)) : number;
    }
    return key instanceof TextValue text ? text.written() : key;
  }
}
