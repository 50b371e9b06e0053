package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.Range;
import dev.antiphon.protocol.query.internal.aggregate.Argument;
import dev.antiphon.protocol.query.internal.expression.Evaluator;
import dev.antiphon.protocol.query.internal.expression.TextValue;
import dev.antiphon.protocol.query.internal.expression.Values;
import dev.antiphon.protocol.query.internal.part.ClampedTotal;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a SQL query's filter, keys and arguments on every row, whether or not the row passes.
 */
final class SelectScope implements Pipeline.Scope {
  private final Column.Type[] types;
  private final boolean[] gaps;
  private final boolean exactCase;

  /**
   * What programs write for a gap. In a text column with gaps it is NULL, unless the query names
   * it.
   */
  private final Set<String> gapWords = new HashSet<>(Set.of("na", "n/a", "#n/a", "nan", "null"));

  private final Groups groups;
  private final Evaluator where;
  private final Evaluator[] keys;
  private final Evaluator[] values;
  private final Evaluator[] filters;
  private final Range[] bounds;
  private final @Nullable Object[] cells;
  private final @Nullable Object[] keyValues;
  private final ArgumentRow shown;

  SelectScope(Select select, Groups groups, List<Argument> arguments) {
    this.groups = groups;
    exactCase = select.exactCase();
    types = select.schema().stream().map(ColumnSchema::type).toArray(Column.Type[]::new);
    List<String> names =
        select.schema().stream().map(column -> Column.fold(column.name())).toList();
    gaps = new boolean[types.length];
    for (int i = 0; i < gaps.length; i++) {
      gaps[i] = select.schema().get(i).gaps();
      select.schema().get(i).keys().forEach(key -> gapWords.remove(Column.fold(key)));
    }
    ToIntFunction<Expression> columns =
        node -> {
          if (node.operator() == Operator.TEXT) {
            gapWords.remove(Column.fold(node.text()));
          }
          return node.operator() == Operator.COLUMN ? names.indexOf(Column.fold(node.text())) : -1;
        };
    Function<Expression, Evaluator> compile = e -> new Evaluator(e, columns, exactCase);
    where = compile.apply(select.where());
    keys = select.groups().stream().map(compile).toArray(Evaluator[]::new);
    values = arguments.stream().map(Argument::value).map(compile).toArray(Evaluator[]::new);
    filters = arguments.stream().map(Argument::filter).map(compile).toArray(Evaluator[]::new);
    bounds = arguments.stream().map(Argument::bounds).toArray(Range[]::new);
    cells = new Object[types.length];
    keyValues = new Object[keys.length];
    shown = new ArgumentRow(values.length);
  }

  @Override
  public int groupOf(Row row) {
    for (int i = 0; i < cells.length; i++) {
      Object cell = Values.cell(row, i, types[i], exactCase);
      cells[i] =
          gaps[i] && cell instanceof TextValue && gapWords.contains(row.folded(i)) ? null : cell;
    }
    for (int i = 0; i < keys.length; i++) {
      keyValues[i] = keys[i].evaluate(cells);
    }
    for (int i = 0; i < values.length; i++) {
      BigDecimal value =
          values[i].evaluate(cells) instanceof BigDecimal number
              ? ClampedTotal.clamp(number, bounds[i])
              : null;
      shown.values[i] = Boolean.TRUE.equals(filters[i].evaluate(cells)) ? value : null;
    }
    int group = groups.find(keyValues);
    return Boolean.TRUE.equals(where.evaluate(cells)) ? group : NONE;
  }

  @Override
  public Row shown(Row row) {
    return shown;
  }
}
