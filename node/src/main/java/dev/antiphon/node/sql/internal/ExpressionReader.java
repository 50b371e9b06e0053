package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.AnalyticExpression;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.BooleanValue;
import net.sf.jsqlparser.expression.CaseExpression;
import net.sf.jsqlparser.expression.CastExpression;
import net.sf.jsqlparser.expression.DateTimeLiteralExpression;
import net.sf.jsqlparser.expression.DateUnitExpression;
import net.sf.jsqlparser.expression.DoubleValue;
import net.sf.jsqlparser.expression.ExtractExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.IntervalExpression;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.NotExpression;
import net.sf.jsqlparser.expression.NullValue;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.TimeKeyExpression;
import net.sf.jsqlparser.expression.TrimFunction;
import net.sf.jsqlparser.expression.WhenClause;
import net.sf.jsqlparser.expression.operators.relational.Between;
import net.sf.jsqlparser.expression.operators.relational.InExpression;
import net.sf.jsqlparser.expression.operators.relational.IsBooleanExpression;
import net.sf.jsqlparser.expression.operators.relational.IsNullExpression;
import net.sf.jsqlparser.expression.operators.relational.LikeExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.statement.select.AllColumns;
import org.jspecify.annotations.Nullable;

/**
 * Turns the parser's expressions into the protocol's. It crosses off each word that it gives a
 * meaning to, so that nothing that was typed is ever ignored.
 */
final class ExpressionReader {
  private static final Map<String, Operator> INFIX =
      Map.ofEntries(
          Map.entry("+", Operator.ADD),
          Map.entry("-", Operator.SUBTRACT),
          Map.entry("*", Operator.MULTIPLY),
          Map.entry("/", Operator.DIVIDE),
          Map.entry("%", Operator.MODULO),
          Map.entry("=", Operator.EQUAL),
          Map.entry("<>", Operator.NOT_EQUAL),
          Map.entry("!=", Operator.NOT_EQUAL),
          Map.entry("<", Operator.LESS),
          Map.entry("<=", Operator.AT_MOST),
          Map.entry(">", Operator.GREATER),
          Map.entry(">=", Operator.AT_LEAST),
          Map.entry("AND", Operator.AND),
          Map.entry("OR", Operator.OR));

  private static final Set<Operator> COMPARISONS = EnumSet.range(Operator.EQUAL, Operator.BETWEEN);

  final Places places;
  private final TypedWords words;
  private final CallReader calls;
  private final String table;
  private final Map<String, String> spellings;

  /**
   * @param table the name that may qualify a column
   * @param spellings the first spelling of each name, so that equal expressions are equal trees
   */
  ExpressionReader(Places places, TypedWords words, String table, Map<String, String> spellings) {
    this.places = places;
    this.words = words;
    this.table = table;
    this.spellings = spellings;
    calls = new CallReader(this, words);
  }

  Expression read(Object node) {
    try {
      return places.note(convert(node), node);
    } catch (IllegalArgumentException e) {
      throw String.valueOf(e.getMessage()).startsWith("in the query")
          ? e
          : places.error(node, String.valueOf(e.getMessage()));
    }
  }

  static String unquoted(String name) {
    String quote = name.substring(0, Math.min(1, name.length()));
    return name.length() > 1 && "\"`'".contains(quote) && name.endsWith(quote)
        ? name.substring(1, name.length() - 1)
            .replace(quote + quote, quote)
            .replace(SqlSyntax.QUOTED_DOT, '.')
        : name;
  }

  private Expression convert(Object node) {
    if (node instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
      return read(list.get(0));
    } else if (node instanceof BinaryExpression binary
        && INFIX.containsKey(binary.getStringExpression())) {
      return infix(binary);
    } else if (node instanceof SignedExpression signed && signed.getSign() != '~') {
      words.use(String.valueOf(signed.getSign()));
      return signed(signed.getSign(), read(signed.getExpression()));
    } else if (node instanceof CaseExpression choice) {
      return choice(choice);
    } else if (node instanceof ExtractExpression extract) {
      words.use("EXTRACT", extract.getName(), "FROM");
      return calls.extract(extract.getName(), extract.getExpression());
    } else if (node instanceof CastExpression cast) {
      return calls.cast(cast);
    } else if (node instanceof TrimFunction trim) {
      return calls.trim(trim);
    } else if (node instanceof Function call) {
      return calls.call(call);
    } else if (node instanceof AnalyticExpression call) {
      return calls.analytic(call);
    }
    return test(node);
  }

  private Expression test(Object node) {
    if (node instanceof NotExpression not) {
      words.use(not.isExclamationMark() ? "!" : "NOT");
      return Expression.of(Operator.NOT, read(not.getExpression()));
    } else if (node instanceof Between between) {
      words.use("BETWEEN AND");
      return negated(
          between.isNot(),
          operation(
              Operator.BETWEEN,
              List.of(
                  between.getLeftExpression(),
                  between.getBetweenExpressionStart(),
                  between.getBetweenExpressionEnd())));
    } else if (node instanceof InExpression in
        && in.getRightExpression() instanceof ParenthesedExpressionList<?> list
        && !list.isEmpty()) {
      words.use("IN");
      return negated(
          in.isNot(),
          operation(
              Operator.IN,
              Stream.<Object>concat(Stream.of(in.getLeftExpression()), list.stream()).toList()));
    } else if (node instanceof IsNullExpression test) {
      words.use(test.isUseNotNull() ? "NOTNULL" : test.isUseIsNull() ? "ISNULL" : "IS NULL");
      Expression isNull =
          places.note(Expression.of(Operator.IS_NULL, read(test.getLeftExpression())), test);
      return test.isUseNotNull()
          ? Expression.of(Operator.NOT, isNull)
          : negated(test.isNot(), isNull);
    } else if (node instanceof IsBooleanExpression test) {
      words.use("IS", test.isTrue() ? "TRUE" : "FALSE");
      Expression truth = read(test.getLeftExpression());
      return negated(
          test.isNot(),
          Expression.of(
              Operator.COALESCE,
              test.isTrue() ? truth : Expression.of(Operator.NOT, truth),
              Expression.of(Operator.FALSE)));
    } else if (node instanceof LikeExpression like
        && String.valueOf(like.getLikeKeyWord()).matches("I?LIKE")) {
      return negated(like.isNot(), like(like));
    }
    return leaf(node);
  }

  private Expression leaf(Object node) {
    if (node instanceof net.sf.jsqlparser.schema.Column column) {
      qualifier(column.getTable());
      words.use(column.getColumnName());
      return column(unquoted(column.getColumnName()));
    } else if (node instanceof DateUnitExpression unit) {
      // The parser takes a column named year or day for a keyword.
      words.use(unit.toString());
      return column(
          unit.getASTNode() == null ? unit.toString() : unit.getASTNode().jjtGetFirstToken().image);
    } else if (node instanceof LongValue || node instanceof DoubleValue) {
      words.use(node.toString());
      return Expression.leaf(Operator.NUMBER, node.toString());
    } else if (node instanceof StringValue text && text.getPrefix() == null) {
      words.use("'" + text.getValue() + "'");
      return Expression.leaf(Operator.TEXT, text.getValue().replace("''", "'"));
    } else if (node instanceof DateTimeLiteralExpression time
        && time.getType().name().matches("DATE|DATETIME|TIMESTAMP")) {
      words.use(time.getType().name(), time.getValue());
      return time.getType() == DateTimeLiteralExpression.DateTime.DATE
          ? date(unquoted(time.getValue()))
          : Expression.leaf(Operator.TIMESTAMP, unquoted(time.getValue()));
    } else if (node instanceof BooleanValue || node instanceof NullValue) {
      words.use(node.toString());
      return Expression.of(Operator.valueOf(capitals(node.toString())));
    } else if (node instanceof AllColumns) {
      throw new IllegalArgumentException(
          "* would show single rows; list groups and aggregates, such as COUNT(*)");
    } else if (node instanceof IntervalExpression) {
      throw new IllegalArgumentException(
          "an interval is added to a date or a timestamp, or is compared with the difference of two");
    } else if (node instanceof TimeKeyExpression) {
      throw new IllegalArgumentException(
          "the users' clocks differ; write the day, such as DATE '2024-12-31'");
    }
    throw unsupported(node);
  }

  /** Takes the name before a dot, if there is one. */
  void qualifier(net.sf.jsqlparser.schema.@Nullable Table named) {
    if (named != null) {
      if (!unquoted(named.toString()).equalsIgnoreCase(table)) {
        throw new IllegalArgumentException(
            "there is no table " + named + "; a name with a dot in it goes in double quotes");
      }
      words.use(named.toString(), ".");
    }
  }

  /** Rewrites the pattern for the escape character that the protocol has. */
  private Expression like(LikeExpression like) {
    words.use(like.getLikeKeyWord().name(), like.getEscape() == null ? "" : "ESCAPE");
    Expression subject = read(like.getLeftExpression());
    Expression pattern = read(like.getRightExpression());
    Expression escape =
        like.getEscape() == null ? Expression.leaf(Operator.TEXT, "") : read(like.getEscape());
    if (pattern.operator() != Operator.TEXT
        || escape.operator() != Operator.TEXT
        || escape.text().length() > 1) {
      throw new IllegalArgumentException(
          "LIKE takes a pattern in single quotes, and ESCAPE one character");
    } else if (like.getEscape() == null && pattern.text().contains("\\")) {
      throw new IllegalArgumentException(
          "databases differ on a backslash in a pattern; say which character escapes, as in ESCAPE '\\'");
    }
    StringBuilder text = new StringBuilder();
    boolean escaped = false;
    for (int at = 0; at < pattern.text().length(); at++) {
      char c = pattern.text().charAt(at);
      boolean escapes = !escaped && escape.text().indexOf(c) >= 0;
      text.append(escapes ? "!" : c == '!' && !escaped ? "!!" : String.valueOf(c));
      escaped = escapes;
    }
    return like.getLikeKeyWord() == LikeExpression.KeyWord.ILIKE
        ? new Expression(
            Operator.LIKE,
            text.toString().toLowerCase(Locale.ROOT),
            List.of(Expression.of(Operator.LOWER, subject)))
        : new Expression(Operator.LIKE, text.toString(), List.of(subject));
  }

  /** An interval moves what it is added to, and {@code b - a > i} is {@code b > a + i}. */
  private Expression operation(Operator operator, List<?> nodes) {
    List<IntervalExpression> intervals =
        nodes.stream().flatMap(node -> SqlInterval.in(node).stream()).toList();
    boolean first = SqlInterval.in(nodes.get(0)).isPresent();
    Object other = nodes.get(first ? 1 : 0);
    if (intervals.size() == 1
        && (operator == Operator.ADD || (operator == Operator.SUBTRACT && !first))) {
      return SqlInterval.read(intervals.get(0), words)
          .times(operator == Operator.ADD ? 1 : -1)
          .after(read(other));
    } else if (intervals.size() != nodes.size() - 1
        || !COMPARISONS.contains(operator)
        || (first && nodes.size() > 2)) {
      return new Expression(operator, "", nodes.stream().map(this::read).toList());
    }
    Expression difference = read(other);
    List<Expression> operands = new ArrayList<>();
    for (IntervalExpression node : intervals) {
      SqlInterval interval = SqlInterval.read(node, words);
      if (difference.operator() != Operator.SUBTRACT || interval.months() != 0) {
        throw new IllegalArgumentException(
            "add the interval to the earlier time, as in b > a + INTERVAL '1' MONTH");
      }
      operands.add(places.note(interval.after(difference.operand(1)), node));
    }
    operands.add(first ? 1 : 0, difference.operand(0));
    return new Expression(operator, "", operands);
  }

  static Expression date(String text) {
    Expression date = Expression.leaf(Operator.DATE, text);
    if (!QuotedValues.isDate(text)) {
      throw new IllegalArgumentException(
          "a date has no time of day; write DATE '2024-12-31', or TIMESTAMP '2024-12-31 23:59:00'");
    }
    return date;
  }

  Expression column(String name) {
    return Expression.leaf(
        Operator.COLUMN, spellings.computeIfAbsent(Column.fold(name), folded -> name));
  }

  /** A run of AND or of OR becomes one node, so that a long one is not deep. */
  private Expression infix(BinaryExpression binary) {
    Operator operator = Objects.requireNonNull(INFIX.get(binary.getStringExpression()));
    Deque<Object> operands =
        new ArrayDeque<>(List.of(binary.getLeftExpression(), binary.getRightExpression()));
    words.use(binary.getStringExpression());
    while ((operator == Operator.AND || operator == Operator.OR)
        && operands.peek() instanceof BinaryExpression left
        && left.getClass() == binary.getClass()) {
      words.use(left.getStringExpression());
      operands.pop();
      operands.push(left.getRightExpression());
      operands.push(left.getLeftExpression());
    }
    return operation(operator, List.copyOf(operands));
  }

  private static Expression signed(char sign, Expression e) {
    if (e.operator() == Operator.NUMBER) {
      return sign == '+'
          ? e
          : Expression.leaf(Operator.NUMBER, new BigDecimal(e.text()).negate().toString());
    }
    return Expression.of(
        sign == '+' ? Operator.ADD : Operator.SUBTRACT, Expression.leaf(Operator.NUMBER, "0"), e);
  }

  private Expression negated(boolean not, Expression e) {
    words.use(not ? "NOT" : "");
    return not ? Expression.of(Operator.NOT, places.note(e, e)) : e;
  }

  private Expression choice(CaseExpression choice) {
    words.use(choice.getElseExpression() == null ? "CASE END" : "CASE ELSE END");
    Expression subject =
        choice.getSwitchExpression() == null ? null : read(choice.getSwitchExpression());
    List<Expression> operands = new ArrayList<>();
    for (WhenClause when : choice.getWhenClauses()) {
      words.use("WHEN THEN");
      Expression test = read(when.getWhenExpression());
      operands.add(
          subject == null ? test : places.note(Expression.of(Operator.EQUAL, subject, test), when));
      operands.add(read(when.getThenExpression()));
    }
    operands.add(
        choice.getElseExpression() == null
            ? Expression.of(Operator.NULL)
            : read(choice.getElseExpression()));
    return new Expression(Operator.CASE, "", operands);
  }

  static IllegalArgumentException unsupported(Object node) {
    String text = node.toString();
    return new IllegalArgumentException(
        (text.length() > 60 ? "this expression" : text)
            + " is not supported; docs/sql.md lists what is");
  }

  static String capitals(String word) {
    return word.toUpperCase(Locale.ROOT);
  }
}
