package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What text in single quotes may stand for, beside a column of another type. */
final class QuotedValues {
  private static final String MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
  private static final Pattern YEAR_FIRST =
      Pattern.compile("([0-9]{4})([-/.])([0-9]{1,2})\\2([0-9]{1,2})([ Tt].*)?");
  private static final Pattern LIKE_A_DATE =
      Pattern.compile(
          "[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([ t].*)?|[0-9]{1,2}[-. ]*"
              + MONTH
              + "[-., ]*[0-9]{2,4}([ t:].*)?|"
              + MONTH
              + "[. ]+[0-9]{1,2},? [0-9]{4}( .*)?",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern LIKE_A_NUMBER = Pattern.compile("[-+]?[0-9.]*[0-9],[0-9][0-9.,]*");

  private QuotedValues() {}

  /** Returns the type that all these texts have. */
  static Column.Type common(List<String> texts) {
    if (texts.stream().allMatch(QuotedValues::isNumber)) {
      return Column.Type.NUMBER;
    }
    return texts.stream().allMatch(QuotedValues::isDate) ? Column.Type.DATE : Column.Type.TEXT;
  }

  /** A code with leading zeros is none. */
  static boolean isNumber(String text) {
    return Column.Type.NUMBER.accepts(text.strip()) && !text.matches("(?s)\\s*[-+]?0[0-9].*");
  }

  static boolean isDate(String text) {
    return text.length() == "2024-12-31".length() && Column.Type.DATE.accepts(text);
  }

  static boolean hasTimeOfDay(String text) {
    return !isDate(iso(text)) && Column.Type.TIMESTAMP.accepts(iso(text));
  }

  /**
   * Writes a date that starts with its year, such as 2031/2/1, in ISO form. Any other text stays.
   */
  static String iso(String text) {
    Matcher date = YEAR_FIRST.matcher(text.strip());
    return date.matches()
        ? date.group(1)
            + "-"
            + padded(date.group(3))
            + "-"
            + padded(date.group(4))
            + Objects.toString(date.group(5), "")
        : text;
  }

  /** Returns the literal of a type that a text stands for. */
  static Optional<Expression> as(String text, Column.Type type) {
    String plain = type.isTime() ? iso(text) : text.strip();
    if (!type.accepts(plain) || (type == Column.Type.DATE && !isDate(plain))) {
      return Optional.empty();
    }
    return Optional.of(
        switch (type) {
          case BOOLEAN ->
              Expression.of(plain.matches("(?i)[ty1].*") ? Operator.TRUE : Operator.FALSE);
          case TEXT -> Expression.leaf(Operator.TEXT, text);
          case NUMBER, DATE, TIMESTAMP -> Expression.leaf(Operator.valueOf(type.name()), plain);
        });
  }

  /** Refuses a literal that looks like a date or a number, and could not be read as one. */
  static void requireNoLookalike(Expression literal) {
    String text = literal.text().strip();
    if (LIKE_A_DATE.matcher(text).matches()) {
      throw new ExpressionException(
          literal,
          literal
              + " is not a date like 2024-12-31; write it as DATE '2024-12-31'. If the file has its dates in another order, say which with --dates dmy, mdy or ymd");
    } else if (LIKE_A_NUMBER.matcher(text).matches()) {
      throw new ExpressionException(
          literal,
          literal + " would be put in order as text; write a number with no quotes and no comma");
    }
  }

  private static String padded(String digits) {
    return digits.length() == 1 ? "0" + digits : digits;
  }
}
