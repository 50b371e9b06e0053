package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Formulated;
import dev.antiphon.protocol.query.PerPerson;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.expression.ValueIndex;
import dev.antiphon.protocol.query.internal.expression.Values;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Values that a statistic expects a column to hold, and so might have misspelt.
 *
 * @param position the column's place among the statistic's
 * @param column how it is read
 * @param values each is a value of the column's type
 * @param areKeys whether they are the keys of SQL, which may come from other users' policies
 * @param exactCase whether letter case matters
 */
public record ListedValues(
    int position, Column column, List<String> values, boolean areKeys, boolean exactCase) {
  private static final int KEYS_SHOWN = 12;
  private static final Set<Operator> MATCHES =
      Set.of(Operator.EQUAL, Operator.NOT_EQUAL, Operator.IN);
  private static final Set<Operator> LITERALS =
      Set.of(Operator.TEXT, Operator.NUMBER, Operator.DATE);

  /** Returns the lists of a statistic that a {@link Query} has checked. */
  public static List<ListedValues> of(Statistic statistic) {
    if (statistic instanceof Count count) {
      return List.of(
          new ListedValues(
              0, count.columns().get(0), List.of(count.value()), false, count.exactCase()));
    } else if (statistic instanceof CategoryHistogram histogram) {
      return List.of(
          new ListedValues(
              0, histogram.columns().get(0), histogram.categories(), false, histogram.exactCase()));
    } else if (statistic instanceof Formulated formula) {
      return ofSql(formula.frame().select(formula.values()));
    }
    return statistic instanceof Select select ? ofSql(select) : List.of();
  }

  private static List<ListedValues> ofSql(Select select) {
    List<Expression> matches =
        onTable(select)
            .flatMap(ListedValues::nodes)
            .filter(e -> MATCHES.contains(e.operator()))
            .toList();
    List<ListedValues> lists = new ArrayList<>();
    for (int i = 0; i < select.schema().size(); i++) {
      ColumnSchema column = select.schema().get(i);
      List<String> literals =
          matches.stream()
              .filter(e -> e.operands().stream().anyMatch(one -> names(one, column)))
              .flatMap(e -> e.operands().stream())
              .filter(e -> LITERALS.contains(e.operator()))
              .map(Expression::text)
              .distinct()
              .toList();
      lists.add(new ListedValues(i, column.column(), literals, false, select.exactCase()));
      lists.add(new ListedValues(i, column.column(), column.keys(), true, select.exactCase()));
    }
    return lists.stream().filter(list -> !list.values.isEmpty()).toList();
  }

  /** Returns the expressions whose names are those of the table's columns. */
  private static Stream<Expression> onTable(Select select) {
    PerPerson people = select.perPerson();
    return people != null
        ? people.expressions().stream()
        : Stream.of(
                Stream.of(select.where()), select.groups().stream(), SelectChecks.onGroups(select))
            .flatMap(each -> each);
  }

  /**
   * Says which value of a statistic a policy's keys rule out, if any. It judges by the declared
   * keys alone: whether a value occurs in the rows is secret. The schema must have the columns.
   */
  public static Optional<String> misspelling(Statistic statistic, Schema schema) {
    return of(statistic).stream().flatMap(list -> list.misspelling(schema).stream()).findFirst();
  }

  private Optional<String> misspelling(Schema schema) {
    ColumnSchema offered = schema.column(column.name()).orElseThrow();
    List<String> keys = offered.keys();
    return firstOutside(keys)
        .map(
            value ->
                "its policy has no category '"
                    + value
                    + "' in column "
                    + offered.name()
                    + " (it has: "
                    + String.join(", ", keys.subList(0, Math.min(keys.size(), KEYS_SHOWN)))
                    + (keys.size() > KEYS_SHOWN ? ", ...)" : ")"));
  }

  private Optional<String> firstOutside(List<String> declared) {
    boolean covers = areKeys && unmatched(declared, values).isEmpty();
    return declared.isEmpty() || covers ? Optional.empty() : unmatched(values, declared);
  }

  private Optional<String> unmatched(List<String> sought, List<String> among) {
    ValueIndex index = ValueIndex.of(among, column.type(), exactCase);
    return sought.stream()
        .filter(value -> index.find(Values.parse(value, column.type(), exactCase)) < 0)
        .findFirst();
  }

  private static boolean names(Expression e, ColumnSchema column) {
    return e.operator() == Operator.COLUMN
        && Column.fold(e.text()).equals(Column.fold(column.name()));
  }

  static Stream<Expression> nodes(Expression e) {
    return Stream.concat(Stream.of(e), e.operands().stream().flatMap(ListedValues::nodes));
  }
}
