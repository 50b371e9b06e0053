package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a type to each column that has none declared, from how the query uses it. No cell has a
 * say.
 */
public final class ColumnTypes {
  private final ParsedSql sql;
  private final Map<String, Column.Type> types = new HashMap<>();

  public ColumnTypes(ParsedSql sql) {
    this.sql = sql;
  }

  /** Gives a column a type unless it has one. */
  public void suggest(String column, Column.Type type) {
    types.putIfAbsent(Column.fold(column), type);
  }

  /** Returns the type that all these texts have. A code with leading zeros is text. */
  public static Column.Type common(List<String> texts) {
    if (texts.stream()
        .allMatch(text -> Column.Type.NUMBER.accepts(text) && !text.matches("(?s)[-+]?0[0-9].*"))) {
      return Column.Type.NUMBER;
    }
    return texts.stream().allMatch(ColumnTypes::isDate) ? Column.Type.DATE : Column.Type.TEXT;
  }

  /**
   * Spreads the known types through the query. With {@code guess}, what is only ordered or added
   * becomes a number.
   */
  public void infer(boolean guess) {
    for (int known = -1; known < types.size(); ) {
      known = types.size();
      sql.conditions().forEach(condition -> expect(condition, Column.Type.BOOLEAN));
      sql.expressions().flatMap(ParsedSql::nodes).forEach(e -> visit(e, guess));
    }
  }

  public Column.Type of(String column) {
    return types.getOrDefault(Column.fold(column), Column.Type.TEXT);
  }

  /** Reads text that stands beside a date or a truth value as one, as SQL does. */
  public Expression coerce(Expression e) {
    Column.Type wanted =
        peers(e)
            .map(this::typeOf)
            .filter(type -> type == Column.Type.DATE || type == Column.Type.BOOLEAN)
            .findFirst()
            .orElse(Column.Type.TEXT);
    return sql.places.rebuild(
        e,
        operand -> {
          if (operand.operator() != Operator.TEXT || !wanted.accepts(operand.text())) {
            return coerce(operand);
          } else if (wanted == Column.Type.BOOLEAN) {
            return sql.places.replace(
                operand,
                Expression.of(
                    operand.text().matches("(?i)[ty1].*") ? Operator.TRUE : Operator.FALSE));
          }
          return wanted == Column.Type.DATE && isDate(operand.text())
              ? sql.places.replace(operand, Expression.leaf(Operator.DATE, operand.text()))
              : operand;
        });
  }

  private void visit(Expression e, boolean guess) {
    List<Expression> x = e.operands();
    e.operator().operandType().ifPresent(type -> x.forEach(one -> expect(one, type)));
    switch (e.operator()) {
      case CASE ->
          IntStream.range(0, x.size() / 2).forEach(i -> expect(x.get(2 * i), Column.Type.BOOLEAN));
      case AGGREGATE -> {
        expect(x.get(1), Column.Type.BOOLEAN);
        if (!e.text().startsWith("COUNT")) {
          expect(x.get(0), Column.Type.NUMBER);
        }
      }
      case ADD, SUBTRACT -> {
        if (e.operator() == Operator.SUBTRACT
            && x.stream().anyMatch(one -> typeOf(one) == Column.Type.DATE)) {
          x.forEach(one -> expect(one, Column.Type.DATE));
        } else if (guess) {
          x.forEach(one -> expect(one, Column.Type.NUMBER));
        }
      }
      case LESS, AT_MOST, GREATER, AT_LEAST, BETWEEN, LEAST, GREATEST -> {
        if (guess
            && peers(e).allMatch(one -> typeOf(one) == null && one.operator() != Operator.TEXT)) {
          x.forEach(one -> expect(one, Column.Type.NUMBER));
        }
      }
      default -> {}
    }
    peers(e)
        .map(this::typeOf)
        .filter(Objects::nonNull)
        .findFirst()
        .or(
            () ->
                peers(e)
                    .filter(one -> one.operator() == Operator.TEXT)
                    .findAny()
                    .map(date -> Column.Type.DATE))
        .ifPresent(type -> peers(e).forEach(one -> expect(one, type)));
  }

  private void expect(Expression e, Column.Type type) {
    switch (e.operator()) {
      case COLUMN -> suggest(e.text(), type);
      case CASE, COALESCE, LEAST, GREATEST -> peers(e).forEach(one -> expect(one, type));
      default -> {}
    }
  }

  private Column.@Nullable Type typeOf(Expression e) {
    return switch (e.operator()) {
      case COLUMN -> types.get(Column.fold(e.text()));

      case TEXT -> isDate(e.text()) ? null : Column.Type.TEXT;

      case CASE, COALESCE, LEAST, GREATEST ->
          peers(e).map(this::typeOf).filter(Objects::nonNull).findFirst().orElse(null);
      case ADD, SUBTRACT ->
          typeOf(e.operand(0)) == Column.Type.DATE && typeOf(e.operand(1)) != Column.Type.DATE
              ? Column.Type.DATE
              : Column.Type.NUMBER;
      default -> e.operator().resultType().orElse(null);
    };
  }

  /** Returns the operands that must have one type. */
  private static Stream<Expression> peers(Expression e) {
    List<Expression> x = e.operands();
    return switch (e.operator()) {
      case CASE ->
          IntStream.range(0, x.size())
              .filter(i -> i % 2 == 1 || i == x.size() - 1)
              .mapToObj(x::get);
      case COALESCE,
          LEAST,
          GREATEST,
          EQUAL,
          NOT_EQUAL,
          LESS,
          AT_MOST,
          GREATER,
          AT_LEAST,
          BETWEEN,
          IN ->
          x.stream();
      default -> Stream.empty();
    };
  }

  static boolean isDate(String text) {
    return text.length() == "2024-12-31".length() && Column.Type.DATE.accepts(text);
  }
}
