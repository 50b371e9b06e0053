package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.jsqlparser.expression.IntervalExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;

/** A length of time. Months and days differ in length, so each is counted by itself. */
record SqlInterval(long months, long days, long seconds) {
  private static final Pattern TERM =
      Pattern.compile("\\s*([-+]?[0-9]{1,12})\\s*([A-Z]+?)S?(?![A-Z])\\s*");
  private static final Map<String, SqlInterval> UNITS =
      Map.ofEntries(
          Map.entry("YEAR", new SqlInterval(12, 0, 0)),
          Map.entry("QUARTER", new SqlInterval(3, 0, 0)),
          Map.entry("MONTH", new SqlInterval(1, 0, 0)),
          Map.entry("MON", new SqlInterval(1, 0, 0)),
          Map.entry("WEEK", new SqlInterval(0, 7, 0)),
          Map.entry("DAY", new SqlInterval(0, 1, 0)),
          Map.entry("HOUR", new SqlInterval(0, 0, 3600)),
          Map.entry("MINUTE", new SqlInterval(0, 0, 60)),
          Map.entry("MIN", new SqlInterval(0, 0, 60)),
          Map.entry("SECOND", new SqlInterval(0, 0, 1)),
          Map.entry("SEC", new SqlInterval(0, 0, 1)));

  /** Returns the interval that a node is, in brackets or not. */
  static Optional<IntervalExpression> in(Object node) {
    if (node instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
      return in(list.get(0));
    }
    return node instanceof IntervalExpression interval ? Optional.of(interval) : Optional.empty();
  }

  /** Reads {@code INTERVAL '2' DAY}, {@code INTERVAL 2 DAY} or {@code INTERVAL '1 day 2 hours'}. */
  static SqlInterval read(IntervalExpression node, TypedWords words) {
    String amount = Objects.requireNonNullElse(node.getParameter(), "?");
    String printed = node.toString();
    String unit =
        printed
            .substring(Math.min(printed.length(), printed.indexOf(amount) + amount.length()))
            .strip();
    // The standard's DAY (3) only says how many digits the amount may have.
    String text =
        ExpressionReader.capitals(
            ExpressionReader.unquoted(amount) + " " + unit.replaceFirst("\\s*\\([0-9]+\\)$", ""));
    SqlInterval sum = new SqlInterval(0, 0, 0);
    Matcher term = TERM.matcher(text);
    for (int at = 0; at < text.length(); at = term.end()) {
      SqlInterval one =
          term.region(at, text.length()).lookingAt() ? UNITS.get(term.group(2)) : null;
      if (one == null) {
        throw new IllegalArgumentException(
            "write an interval as a whole number and a unit, such as INTERVAL '90' MINUTE; a date plus a number moves by days");
      }
      SqlInterval more = one.times(Long.parseLong(term.group(1)));
      sum =
          new SqlInterval(
              sum.months + more.months, sum.days + more.days, sum.seconds + more.seconds);
    }
    words.use(
        "INTERVAL", amount.startsWith("'") ? amount : amount.replaceFirst("^[-+]", "$0 "), unit);
    return sum;
  }

  SqlInterval times(long factor) {
    return new SqlInterval(months * factor, days * factor, seconds * factor);
  }

  /** Moves a date or a timestamp by its months, then its days, and then its seconds. */
  Expression after(Expression time) {
    Expression moved =
        months == 0 ? time : new Expression(Operator.DATE_ADD, months + " MONTH", List.of(time));
    if (days != 0 || (months == 0 && seconds == 0)) {
      moved = new Expression(Operator.DATE_ADD, days + " DAY", List.of(moved));
    }
    return seconds == 0
        ? moved
        : new Expression(Operator.TIMESTAMP_ADD, seconds + " SECOND", List.of(moved));
  }
}
