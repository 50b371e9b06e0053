package dev.antiphon.node.sql.internal;

import dev.antiphon.node.sql.internal.ColumnTypes.Evidence;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.PerPerson;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gives the columns of a parsed query their types, bounds and keys, which makes it a {@link
 * Select}.
 */
public final class SelectBinder {
  private final ParsedSql sql;
  private final PrivacyUnit unit;
  private final ColumnTypes types;
  private final Declarations given;

  /** The table's columns, by their folded names. */
  private final Map<String, Expression> columns = new LinkedHashMap<>();

  /** What is given for those, and for the columns of a subquery of people. */
  private final Declarations ofTable;

  private final Declarations ofPeople;

  /** The computed values that are given bounds or keys by their aliases. */
  private final Map<Expression, List<String>> clamped = new HashMap<>();

  private final Map<Expression, List<String>> keyed = new LinkedHashMap<>();

  /**
   * Columns that only their keys make numbers. They are read as text, so that any other code is
   * just left out.
   */
  private final Set<Expression> codes = new HashSet<>();

  private final boolean readsCodes;

  /**
   * @param showsNumbers makes a number of a column that is only shown, as in a formula
   * @param readsCodes whether there may be any {@link #codes}
   */
  public SelectBinder(
      ParsedSql sql,
      Declarations given,
      PrivacyUnit unit,
      boolean showsNumbers,
      boolean readsCodes) {
    this.readsCodes = readsCodes;
    this.sql = sql;
    this.given = given;
    this.unit = sql.people == null ? unit : oneRowEach(sql.people.key(), unit, sql.places);
    sql.columns().forEach(column -> columns.put(Column.fold(column.text()), column));
    if (unit.protectsPeople()) {
      columns.putIfAbsent(
          Column.fold(unit.person()), Expression.leaf(Operator.COLUMN, unit.person()));
    }
    ofTable = new Declarations(new HashMap<>(), new HashMap<>(), given.declared(), given.offered());
    ofPeople =
        new Declarations(
            new HashMap<>(),
            new HashMap<>(),
            Schema.of(
                given.declared().columns().stream()
                    .filter(one -> !columns.containsKey(Column.fold(one.name())))
                    .toList()),
            Schema.NONE);
    types = new ColumnTypes(sql);
    columns
        .keySet()
        .forEach(name -> given.known(name).forEach(known -> types.suggest(name, known.type())));
    types.infer(Evidence.TEXT_FUNCTION, Evidence.TIME_OF_DAY);
    given.bounds().forEach((name, ends) -> meant(name).ifPresent(value -> takeBounds(value, ends)));
    types.infer(Evidence.USE, Evidence.ORDER, Evidence.QUOTES);
    given
        .keys()
        .forEach((name, keys) -> meant(name).ifPresent(value -> takeKeys(name, value, keys)));
    types.infer(Evidence.GUESS);
    if (showsNumbers) {
      sql.outputs.stream()
          .map(Select.Output::value)
          .filter(e -> e.operator() == Operator.COLUMN)
          .forEach(e -> types.expect(e, Column.Type.NUMBER));
    }
    columns.keySet().forEach(name -> types.suggest(name, Column.Type.TEXT));
  }

  public Select select(int quantileBins, boolean exactCase, boolean nullKeys) {
    Coercions coercions =
        new Coercions(types, sql.places, column -> !given.known(column.text()).isEmpty());
    UnaryOperator<Expression> typed =
        e ->
            codes.contains(e)
                ? sql.places.replace(e, new Expression(Operator.TO_NUMBER, "implied", List.of(e)))
                : coercions.apply(clamp(e, false));
    Expression where = sql.where;
    for (Map.Entry<Expression, List<String>> group : keyed.entrySet()) {
      if (nullKeys) {
        throw new ExpressionException(
            group.getKey(),
            "keys that are given by an alias leave NULL out; give it a value with COALESCE");
      }
      where = Relation.both(where, beside(Operator.IN, group.getKey(), group.getValue()));
    }
    for (Expression group : sql.groups.stream().filter(clamped::containsKey).toList()) {
      where =
          Relation.both(
              where, beside(Operator.BETWEEN, group, Objects.requireNonNull(clamped.get(group))));
    }
    return new Select(
        columns.values().stream()
            .map(
                column ->
                    ofTable.column(column.text(), types.of(column.text()), isPerson(column, unit)))
            .toList(),
        sql.outputs.stream()
            .map(output -> new Select.Output(output.name(), typed.apply(output.value())))
            .toList(),
        typed.apply(where),
        sql.groups.stream().map(typed).distinct().toList(),
        typed.apply(sql.having),
        sql.order.stream()
            .map(
                key ->
                    new Select.Order(typed.apply(key.value()), key.descending(), key.nullsFirst()))
            .toList(),
        sql.clauses.limit,
        unit,
        quantileBins,
        exactCase,
        sql.clauses.offset,
        sql.clauses.rollup,
        nullKeys,
        sql.people == null ? null : perPerson(sql.people, typed));
  }

  private PerPerson perPerson(Relation.ByPerson people, UnaryOperator<Expression> typed) {
    return new PerPerson(
        people.names().stream()
            .map(
                name ->
                    ofPeople.column(
                        name.text(),
                        Objects.requireNonNullElse(types.typeOf(name), Column.Type.TEXT),
                        false))
            .toList(),
        people.values().stream().map(typed).toList(),
        typed.apply(people.where()),
        typed.apply(people.having()));
  }

  /** A name means a column of the people, or else one of the table, or else what AS gives it to. */
  private Optional<Expression> meant(String name) {
    return Stream.ofNullable(sql.people)
        .flatMap(people -> people.names().stream())
        .filter(column -> Column.fold(column.text()).equals(name))
        .findAny()
        .or(() -> Optional.ofNullable(columns.get(name)))
        .or(() -> Optional.ofNullable(sql.aliases.get(name)));
  }

  private void takeBounds(Expression value, List<String> ends) {
    types.expect(value, Declarations.boundsType(ends));
    if (value.operator() == Operator.COLUMN) {
      home(value).bounds().put(Column.fold(value.text()), ends);
    } else {
      clamped.put(value, ends);
    }
  }

  private void takeKeys(String name, Expression value, List<String> keys) {
    Column.Type type = QuotedValues.common(keys);
    if (readsCodes
        && type == Column.Type.NUMBER
        && types.typeOf(value) == null
        && isOnlyGrouped(value)) {
      codes.add(value);
      types.expect(value, Column.Type.TEXT);
    }
    types.expect(value, type);
    if (value.operator() == Operator.COLUMN) {
      home(value).keys().put(Column.fold(value.text()), keys);
      // The least or greatest of a text is found among the keys of its column.
      sql.definition(value)
          .filter(
              call ->
                  ColumnTypes.picks(call)
                      && call.operand(0).operator() == Operator.COLUMN
                      && types.typeOf(call) == Column.Type.TEXT)
          .ifPresent(call -> ofTable.keys().putIfAbsent(Column.fold(call.operand(0).text()), keys));
    } else if (sql.groups.contains(value)) {
      keyed.put(value, keys);
    } else {
      throw new IllegalArgumentException(
          "keys are given for " + name + ", by which the query does not group");
    }
  }

  private boolean isOnlyGrouped(Expression column) {
    return sql.people == null
        && column.operator() == Operator.COLUMN
        && sql.groups.contains(column)
        && sql.expressions()
            .flatMap(e -> e.operands().stream())
            .flatMap(ParsedSql::nodes)
            .noneMatch(column::equals);
  }

  private Declarations home(Expression column) {
    return sql.definition(column).isPresent() ? ofPeople : ofTable;
  }

  /** Bounds clamp a value only where it is aggregated. */
  private Expression clamp(Expression e, boolean isAggregated) {
    List<String> ends = isAggregated ? clamped.get(e) : null;
    if (ends != null) {
      return beside(
          Operator.LEAST, beside(Operator.GREATEST, e, ends.subList(0, 1)), ends.subList(1, 2));
    } else if (e.operands().isEmpty()) {
      return e;
    }
    boolean isCall = e.operator() == Operator.AGGREGATE;
    List<Expression> operands =
        IntStream.range(0, e.operands().size())
            .mapToObj(
                i ->
                    clamp(
                        e.operand(i),
                        isCall ? i != 1 : isAggregated && types.typeOf(e) != Column.Type.BOOLEAN))
            .toList();
    return sql.places.replace(e, new Expression(e.operator(), e.text(), operands));
  }

  /** The texts take the type of the value, as quoted ones do. */
  private Expression beside(Operator operator, Expression value, List<String> texts) {
    Stream<Expression> literals =
        texts.stream()
            .map(text -> sql.places.replace(value, Expression.leaf(Operator.TEXT, text.strip())));
    return sql.places.replace(
        value, new Expression(operator, "", Stream.concat(Stream.of(value), literals).toList()));
  }

  private static boolean isPerson(Expression column, PrivacyUnit unit) {
    return Column.fold(column.text()).equals(Column.fold(unit.person()));
  }

  private static PrivacyUnit oneRowEach(Expression key, PrivacyUnit unit, Places places) {
    if (!isPerson(key, unit)) {
      throw places.locate(
          new ExpressionException(
              key,
              "a subquery may group only by the column whose people are protected"
                  + (unit.protectsPeople()
                      ? ", which is " + unit.person()
                      : "; protect the people of " + key.text() + " first")));
    }
    return new PrivacyUnit(unit.person(), 1);
  }
}
