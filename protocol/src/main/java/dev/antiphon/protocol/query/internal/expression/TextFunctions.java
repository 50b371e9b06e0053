package dev.antiphon.protocol.query.internal.expression;

import static dev.antiphon.protocol.query.internal.expression.SqlFunction.call;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;

/**
 * The entries of {@link SqlFunctions} for text. They see it as it is compared, with no spare
 * spaces.
 */
final class TextFunctions {
  private static final BigDecimal FURTHEST = BigDecimal.valueOf(1 << 20);

  /**
   * The characters that a function keeps.
   *
   * @param start from 0, or below zero from the end
   */
  record Stretch(int start, int count) {
    static Stretch of(Expression e) {
      return switch (e.operator()) {
        case LEFT -> new Stretch(0, whole(e, 1, 0));
        case RIGHT -> new Stretch(-whole(e, 1, 0), whole(e, 1, 0));
        default ->
            new Stretch(
                whole(e, 1, 1) - 1, e.operands().size() == 2 ? Integer.MAX_VALUE : whole(e, 2, 0));
      };
    }

    String cut(String text) {
      int from = start < 0 ? Math.max(0, text.length() + start) : Math.min(start, text.length());
      return text.substring(from, from + Math.min(count, text.length() - from)).strip();
    }

    private static int whole(Expression e, int operand, int least) {
      if (Evaluator.constant(e.operand(operand), false) instanceof BigDecimal number
          && number.stripTrailingZeros().scale() <= 0
          && number.compareTo(BigDecimal.valueOf(least)) >= 0) {
        return number.min(FURTHEST).intValue();
      }
      throw new ExpressionException(
          e.operand(operand),
          e.operator()
              + " takes a constant whole number from "
              + least
              + " here; RIGHT(x, n) gives the end of a text");
    }
  }

  private TextFunctions() {}

  static SqlFunction entry(Operator operator) {
    return switch (operator) {
      case LIKE -> like();
      case LOWER ->
          changing(
              (e, text, exactCase) -> lower(text), (e, cell, texts) -> texts.recased(cell, false));
      case UPPER ->
          changing(
              (e, text, exactCase) -> upper(text, exactCase),
              (e, cell, texts) -> texts.recased(cell, true));
      case TRIM -> changing((e, text, exactCase) -> text, (e, cell, texts) -> cell);
      case SUBSTRING, LEFT, RIGHT ->
          changing(
                  (e, text, exactCase) ->
                      new TextValue(
                          Stretch.of(e).cut(text.compared()),
                          Stretch.of(e).cut(TextForms.of(text.written()).cased()),
                          null),
                  (e, cell, texts) -> texts.cut(cell, Stretch.of(e)))
              .typed(
                  (e, types) -> {
                    types.require(e.operand(0), Column.Type.TEXT);
                    e.operands().stream()
                        .skip(1)
                        .forEach(number -> types.require(number, Column.Type.NUMBER));
                    Objects.requireNonNull(Stretch.of(e));
                    return Column.Type.TEXT;
                  });
      case LENGTH ->
          ofText(call(), Column.Type.NUMBER)
              .onPublicValues(
                  (e, x, exactCase) ->
                      x[0] instanceof TextValue text
                          ? BigDecimal.valueOf(text.compared().length())
                          : null)
              .ranging((e, x) -> new Range(BigDecimal.ZERO, null))
              .whole()
              .onRows(
                  (e, x, code) ->
                      code.texts.read(
                          x.get(0),
                          code.texts::length,
                          text -> BigDecimal.valueOf(text.compared().length())));
      default -> throw new IllegalStateException(operator + " is no function of text");
    };
  }

  private interface OfPublicText {
    TextValue apply(Expression e, TextValue text, boolean exactCase);
  }

  private interface OfCell {
    RowText.Excerpt apply(Expression e, RowText.Excerpt cell, TextCode texts);
  }

  private static SqlFunction ofText(SqlFunction function, Column.Type result) {
    return function
        .gives(result)
        .takes(Column.Type.TEXT)
        .nullWhen((e, operands) -> operands.test(e.operand(0)));
  }

  private static SqlFunction changing(OfPublicText value, OfCell rows) {
    return ofText(call(), Column.Type.TEXT)
        .onPublicValues(
            (e, x, exactCase) ->
                x[0] instanceof TextValue text ? value.apply(e, text, exactCase) : null)
        .onRows(
            (e, x, code) ->
                code.texts.read(
                    x.get(0),
                    cell -> code.texts.of(rows.apply(e, cell, code.texts)),
                    text -> value.apply(e, text, code.exactCase())));
  }

  private static SqlFunction like() {
    SqlFunction written =
        SqlFunction.written(
            SqlText.COMPARISON,
            e ->
                SqlText.operand(e, 0)
                    + " LIKE "
                    + SqlText.quoted(e.text())
                    + (e.text().indexOf(LikePattern.ESCAPE) < 0 ? "" : " ESCAPE '!'"));
    return ofText(written, Column.Type.BOOLEAN)
        .checking(text -> Objects.requireNonNull(LikePattern.of(text, false)))
        .onPublicValues(
            (e, x, exactCase) ->
                x[0] instanceof TextValue text
                    ? Boolean.valueOf(LikePattern.of(e.text(), exactCase).matches(text.compared()))
                    : null)
        .onRows(
            (e, x, code) -> {
              LikePattern pattern = LikePattern.of(e.text(), code.exactCase());
              return code.texts.read(
                  x.get(0),
                  cell -> code.texts.matches(cell, pattern),
                  text -> pattern.matches(text.compared()));
            });
  }

  private static TextValue lower(TextValue text) {
    return new TextValue(
        text.compared().toLowerCase(Locale.ROOT),
        text.written().toLowerCase(Locale.ROOT),
        text.number());
  }

  /** One character at a time, so that the length stays. */
  private static TextValue upper(TextValue text, boolean exactCase) {
    StringBuilder capitals = new StringBuilder();
    lower(text).compared().chars().forEach(c -> capitals.append(Character.toUpperCase((char) c)));
    return new TextValue(
        exactCase ? capitals.toString() : text.compared(), capitals.toString(), text.number());
  }
}
