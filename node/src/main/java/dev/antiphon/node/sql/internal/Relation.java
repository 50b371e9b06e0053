package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a SELECT reads: the table, or a subquery of it. A subquery that filters and renames is
 * written into the query that reads it. One that groups by the person stays apart.
 *
 * @param columns what its columns stand for, by their folded names
 * @param isOpen whether any other name is that of one of the table's columns
 * @param where the rows that it has
 * @param people the subquery below it that gives each person one row, or null
 */
record Relation(
    Map<String, Expression> columns, boolean isOpen, Expression where, @Nullable ByPerson people) {
  static final Relation TABLE = new Relation(Map.of(), true, Expression.TRUE, null);

  /**
   * A subquery that groups by a column, which must turn out to be the person's.
   *
   * @param names its other columns. Every use of one is that very node
   */
  record ByPerson(
      Expression key,
      List<Expression> names,
      List<Expression> values,
      Expression where,
      Expression having) {}

  static Expression both(Expression first, Expression second) {
    if (first.equals(Expression.TRUE) || second.equals(Expression.TRUE)) {
      return first.equals(Expression.TRUE) ? second : first;
    }
    return Expression.of(Operator.AND, first, second);
  }

  /** Returns an expression with what each of its names stands for. */
  Expression resolve(Expression e, Places places) {
    places.requireSmall(List.of(e));
    Expression resolved = substitute(e, places);
    places.requireSmall(List.of(resolved));
    return resolved;
  }

  /**
   * Returns a subquery of it.
   *
   * @param names new names for the subquery's columns, or none
   */
  Relation select(Clauses clauses, boolean distinct, List<String> names, Places places, Object at) {
    if (!clauses.order.isEmpty()
        || clauses.limit < Integer.MAX_VALUE
        || clauses.offset > 0
        || clauses.rollup > 0) {
      throw places.error(
          at,
          "a subquery cannot have ORDER BY, LIMIT, OFFSET or ROLLUP; put them in the outer query");
    } else if (!names.isEmpty() && (clauses.star || names.size() != clauses.outputs.size())) {
      throw places.error(at, "give one name for each column of the subquery");
    }
    Map<String, Expression> values = new LinkedHashMap<>(clauses.star ? columns : Map.of());
    Map<String, String> spellings = new HashMap<>();
    for (int i = 0; i < clauses.outputs.size(); i++) {
      Expression value = resolve(clauses.outputs.get(i).value(), places);
      String name = names.isEmpty() ? ParsedSql.name(clauses.outputs.get(i)) : names.get(i);
      spellings.put(Column.fold(name), name);
      if (values.put(Column.fold(name), value) != null) {
        throw places.locate(
            new ExpressionException(
                value, "two columns are named " + name + "; rename one with AS"));
      }
    }
    Expression filter = both(where, resolve(clauses.where, places));
    List<Expression> keys =
        distinct && clauses.groups.isEmpty()
            ? List.copyOf(values.values())
            : clauses.groups.stream().map(key -> resolve(key, places)).toList();
    if (keys.isEmpty() && !distinct) {
      requireNoAggregate(values.values(), clauses, places, at);
      return new Relation(values, isOpen && clauses.star, filter, people);
    } else if (people != null
        || clauses.star
        || keys.stream().distinct().count() != 1
        || keys.get(0).operator() != Operator.COLUMN
        || (distinct && !values.containsValue(keys.get(0)))) {
      throw places.error(
          at,
          "a subquery may group once, and only by the person column, since one person must make one row; for other columns use FILTER (WHERE ...), MIN or MAX");
    }
    ByPerson grouped =
        new ByPerson(
            keys.get(0),
            new ArrayList<>(),
            new ArrayList<>(),
            filter,
            resolve(clauses.having, places));
    values.replaceAll(
        (name, value) ->
            value.equals(grouped.key())
                ? value
                : define(grouped, spellings.getOrDefault(name, name), value, places));
    return new Relation(values, false, Expression.TRUE, grouped);
  }

  private static Expression define(ByPerson people, String name, Expression value, Places places) {
    Expression column = places.replace(value, Expression.leaf(Operator.COLUMN, name));
    people.names().add(column);
    people.values().add(value);
    return column;
  }

  private static void requireNoAggregate(
      Collection<Expression> values, Clauses clauses, Places places, Object at) {
    String call =
        values.stream()
            .flatMap(ParsedSql::nodes)
            .filter(
                e ->
                    e.operator() == Operator.AGGREGATE
                        || e.operator() == Operator.WINDOW_SUM
                        || e.operator() == Operator.GROUPING)
            .map(Expression::toString)
            .findFirst()
            .orElse(clauses.having.equals(Expression.TRUE) ? null : "HAVING");
    if (call != null) {
      throw places.error(
          at, call + " cannot stand in a subquery that does not GROUP BY the person column");
    }
  }

  private Expression substitute(Expression e, Places places) {
    if (e.operator() != Operator.COLUMN) {
      return places.rebuild(e, operand -> substitute(operand, places));
    }
    Expression value = columns.getOrDefault(Column.fold(e.text()), isOpen ? e : null);
    if (value == null) {
      throw places.locate(
          new ExpressionException(
              e,
              "the subquery has no column "
                  + e
                  + "; it has "
                  + String.join(", ", columns.keySet())));
    }
    return value;
  }
}
