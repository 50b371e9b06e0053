package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.compile.internal.aggregate.Aggregate;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.PerPerson;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.expression.PersonAggregates;
import dev.antiphon.protocol.query.internal.expression.SqlText;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Checks the types of a SQL query and where its columns and aggregates stand, and finds the
 * aggregates.
 */
final class SelectChecks {
  private final Select select;
  private final Set<Expression> calls = new LinkedHashSet<>();

  private SelectChecks(Select select) {
    this.select = select;
  }

  /** Returns the different calls of aggregates. */
  static Set<Expression> calls(Select select, Types types) {
    SelectChecks checks = new SelectChecks(select);
    select.schema().forEach(checks::requireDistinctKeys);
    checks.onRows(select.where(), "in WHERE; use HAVING");
    select.groups().forEach(group -> checks.onRows(group, "in GROUP BY"));
    List<Expression> onGroups = onGroups(select).toList();
    onGroups.forEach(checks::checkOnGroups);
    requireNoWindow(select.having(), "in HAVING, which comes before it");
    Stream.concat(select.groups().stream(), onGroups.stream()).forEach(types::of);
    types.require(select.where(), Column.Type.BOOLEAN);
    types.require(select.having(), Column.Type.BOOLEAN);
    Set<String> names = new HashSet<>();
    for (Select.Output output : select.outputs()) {
      if (!names.add(output.name())) {
        throw new ExpressionException(
            output.value(), "two columns are named " + output.name() + "; rename one with AS");
      }
    }
    if (checks.calls.isEmpty()) {
      throw new ExpressionException(
          select.outputs().get(0).value(), "the query has no aggregate; add one, such as COUNT(*)");
    }
    return checks.calls;
  }

  /** Returns the expressions that are worked out on the noisy table. */
  static Stream<Expression> onGroups(Select select) {
    return Stream.of(
            select.outputs().stream().map(Select.Output::value),
            Stream.of(select.having()),
            select.order().stream().map(Select.Order::value))
        .flatMap(each -> each);
  }

  /** Returns the aggregates of the query and all that its subquery has, unchecked. */
  static Set<Expression> aggregatesIn(Select select) {
    Set<Expression> all = new HashSet<>();
    onGroups(select)
        .flatMap(ListedValues::nodes)
        .filter(e -> e.operator() == Operator.AGGREGATE)
        .forEach(all::add);
    Optional.ofNullable(select.perPerson()).ifPresent(people -> all.addAll(people.expressions()));
    return all;
  }

  /** Checks the subquery that gives each person one row, against the table's columns. */
  static void checkPeople(Select select, PerPerson people, Types types) {
    SelectChecks checks = new SelectChecks(select);
    people.columns().forEach(checks::requireDistinctKeys);
    checks.onRows(people.where(), "in WHERE; use HAVING");
    types.require(people.where(), Column.Type.BOOLEAN);
    checks.onPerson(people.having(), types);
    types.require(people.having(), Column.Type.BOOLEAN);
    for (int i = 0; i < people.values().size(); i++) {
      checks.onPerson(people.values().get(i), types);
      types.require(people.values().get(i), people.columns().get(i).type());
    }
  }

  private void onPerson(Expression e, Types types) {
    requireNoAnswerFunction(e, "in a subquery");
    if (e.operator() == Operator.AGGREGATE) {
      e.operands().forEach(operand -> onRows(operand, "inside another"));
      PersonAggregates.check(e, types);
    } else if (e.operator() == Operator.COLUMN
        && !Column.fold(e.text()).equals(Column.fold(select.unit().person()))) {
      throw new ExpressionException(
          e,
          "a person may have several values of "
              + e
              + "; take one with MIN("
              + e
              + ") or MAX("
              + e
              + ")");
    } else {
      e.operands().forEach(operand -> onPerson(operand, types));
    }
  }

  private static void requireNoAnswerFunction(Expression e, String place) {
    if (e.operator() == Operator.WINDOW_SUM || e.operator() == Operator.GROUPING) {
      throw new ExpressionException(e, e + " reads the answer, so it cannot stand " + place);
    }
  }

  private static void requireNoWindow(Expression e, String place) {
    ListedValues.nodes(e)
        .filter(node -> node.operator() == Operator.WINDOW_SUM)
        .forEach(window -> requireNoAnswerFunction(window, place));
  }

  private void requireDistinctKeys(ColumnSchema column) {
    Set<String> seen = new HashSet<>();
    for (String key : column.keys()) {
      if (!select.exactCase() && !seen.add(Column.fold(key))) {
        throw new IllegalArgumentException(
            "the key '"
                + key
                + "' of "
                + column.name()
                + " is given twice, but for its letter case; match in exact case to tell them apart");
      }
    }
  }

  private void onRows(Expression e, String place) {
    requireNoAnswerFunction(e, place);
    if (e.operator() == Operator.AGGREGATE) {
      if (!PersonAggregates.picks(e)) {
        requireKnown(e);
      }
      throw new ExpressionException(e, "an aggregate cannot stand " + place);
    }
    e.operands().forEach(operand -> onRows(operand, place));
  }

  private void checkOnGroups(Expression e) {
    if (e.operator() == Operator.WINDOW_SUM) {
      e.operands().forEach(operand -> requireNoWindow(operand, "inside another"));
    } else if (e.operator() == Operator.GROUPING && !select.groups().contains(e.operand(0))) {
      throw new ExpressionException(e, "GROUPING takes one of the expressions of GROUP BY");
    }
    if (e.operator() == Operator.AGGREGATE) {
      requireKnown(e);
      e.operands().forEach(operand -> onRows(operand, "inside another"));
      calls.add(e);
    } else if (!select.groups().contains(e)) {
      if (e.operator() == Operator.COLUMN) {
        throw new ExpressionException(
            e,
            e
                + " would show single rows; put it in GROUP BY, or inside an aggregate such as AVG("
                + e
                + ")");
      }
      e.operands().forEach(this::checkOnGroups);
    }
  }

  private static void requireKnown(Expression call) {
    List<String> names =
        Aggregate.ALL.stream().flatMap(one -> one.names().stream()).sorted().toList();
    if (call.text().equals("MIN") || call.text().equals("MAX")) {
      String fraction = call.text().equals("MIN") ? "0.01" : "0.99";
      throw new ExpressionException(
          call,
          call.text()
              + " is one person's value, so it cannot be private; use PERCENTILE_CONT("
              + fraction
              + ") WITHIN GROUP (ORDER BY "
              + call.operand(0)
              + ")");
    } else if (!names.contains(call.text())) {
      throw new ExpressionException(
          call,
          "there is no function " + call.text() + "; the aggregates are " + SqlText.list(names));
    }
  }
}
