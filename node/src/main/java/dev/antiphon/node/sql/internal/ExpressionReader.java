package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.AnalyticExpression;
import net.sf.jsqlparser.expression.AnalyticType;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.BooleanValue;
import net.sf.jsqlparser.expression.CaseExpression;
import net.sf.jsqlparser.expression.CastExpression;
import net.sf.jsqlparser.expression.DateTimeLiteralExpression;
import net.sf.jsqlparser.expression.DateUnitExpression;
import net.sf.jsqlparser.expression.DoubleValue;
import net.sf.jsqlparser.expression.ExtractExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.NotExpression;
import net.sf.jsqlparser.expression.NullValue;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.WhenClause;
import net.sf.jsqlparser.expression.operators.relational.Between;
import net.sf.jsqlparser.expression.operators.relational.InExpression;
import net.sf.jsqlparser.expression.operators.relational.IsBooleanExpression;
import net.sf.jsqlparser.expression.operators.relational.IsNullExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.expression.operators.relational.SupportsOldOracleJoinSyntax;
import net.sf.jsqlparser.statement.select.AllColumns;
import net.sf.jsqlparser.statement.select.OrderByElement;

/**
 * Turns the parser's expressions into the protocol's. The parser knows many dialects, so each node
 * is taken only if it prints as the plain form: nothing that was typed is ever ignored.
 */
final class ExpressionReader {
  private static final Map<String, Operator> INFIX =
      Map.ofEntries(
          Map.entry("+", Operator.ADD),
          Map.entry("-", Operator.SUBTRACT),
          Map.entry("*", Operator.MULTIPLY),
          Map.entry("/", Operator.DIVIDE),
          Map.entry("=", Operator.EQUAL),
          Map.entry("<>", Operator.NOT_EQUAL),
          Map.entry("!=", Operator.NOT_EQUAL),
          Map.entry("<", Operator.LESS),
          Map.entry("<=", Operator.AT_MOST),
          Map.entry(">", Operator.GREATER),
          Map.entry(">=", Operator.AT_LEAST),
          Map.entry("AND", Operator.AND),
          Map.entry("OR", Operator.OR));

  private static final Set<String> FIELDS = Set.of("YEAR", "QUARTER", "MONTH", "DAY");

  private final Places places;
  private final String table;

  /** The first spelling of each name, so that equal expressions are equal trees. */
  private final Map<String, String> spellings = new HashMap<>();

  /** {@code table} is the name that may qualify a column. */
  ExpressionReader(Places places, String table) {
    this.places = places;
    this.table = table;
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
    String quote = name.substring(0, 1);
    return name.length() > 1 && "\"`'".contains(quote) && name.endsWith(quote)
        ? name.substring(1, name.length() - 1).replace(quote + quote, quote)
        : name;
  }

  private Expression convert(Object node) {
    if ((node instanceof SupportsOldOracleJoinSyntax oracle
            && (oracle.getOldOracleJoinSyntax() != SupportsOldOracleJoinSyntax.NO_ORACLE_JOIN
                || oracle.getOraclePriorPosition() != SupportsOldOracleJoinSyntax.NO_ORACLE_PRIOR))
        || (node instanceof InExpression global && global.isGlobal())) {
      throw unsupported(node);
    } else if (node instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
      return read(list.get(0));
    } else if (node instanceof BinaryExpression binary
        && INFIX.containsKey(binary.getStringExpression())) {
      return infix(binary);
    } else if (node instanceof SignedExpression signed && signed.getSign() != '~') {
      return signed(signed.getSign(), read(signed.getExpression()));
    } else if (node instanceof NotExpression not) {
      return Expression.of(Operator.NOT, read(not.getExpression()));
    } else if (node instanceof Between between && !between.isUsingSymmetric()) {
      return negated(
          between.isNot(),
          Expression.of(
              Operator.BETWEEN,
              read(between.getLeftExpression()),
              read(between.getBetweenExpressionStart()),
              read(between.getBetweenExpressionEnd())));
    } else if (node instanceof InExpression in
        && in.getRightExpression() instanceof ParenthesedExpressionList<?> list
        && !list.isEmpty()) {
      return negated(
          in.isNot(),
          new Expression(
              Operator.IN,
              "",
              Stream.<Object>concat(Stream.of(in.getLeftExpression()), list.stream())
                  .map(this::read)
                  .toList()));
    } else if (node instanceof IsNullExpression test) {
      return negated(
          test.isNot() || test.isUseNotNull(),
          Expression.of(Operator.IS_NULL, read(test.getLeftExpression())));
    } else if (node instanceof IsBooleanExpression test) {
      return negated(
          test.isNot(),
          Expression.of(
              Operator.COALESCE,
              negated(!test.isTrue(), read(test.getLeftExpression())),
              Expression.of(Operator.FALSE)));
    } else if (node instanceof CaseExpression choice) {
      return choice(choice);
    } else if (node instanceof ExtractExpression extract
        && FIELDS.contains(capitals(extract.getName()))) {
      return Expression.of(
          Operator.valueOf(capitals(extract.getName())), read(extract.getExpression()));
    } else if (node instanceof Function call) {
      return call(call);
    } else if (node instanceof AnalyticExpression call) {
      return aggregate(call);
    }
    return leaf(node);
  }

  private Expression leaf(Object node) {
    if (node instanceof net.sf.jsqlparser.schema.Column column
        && column.toString().equals(column.getFullyQualifiedName())) {
      if (column.getTable() != null
          && !unquoted(column.getTable().toString()).equalsIgnoreCase(table)) {
        throw new IllegalArgumentException(
            "there is no table "
                + column.getTable()
                + "; a name with a dot in it goes in double quotes");
      }
      return column(unquoted(column.getColumnName()));
    } else if (node instanceof DateUnitExpression unit) {
      // The parser takes a column named year or day for a keyword.
      return column(
          unit.getASTNode() == null ? unit.toString() : unit.getASTNode().jjtGetFirstToken().image);
    } else if (node instanceof LongValue || node instanceof DoubleValue) {
      return Expression.leaf(Operator.NUMBER, node.toString());
    } else if (node instanceof StringValue text && text.getPrefix() == null) {
      return Expression.leaf(Operator.TEXT, text.getValue().replace("''", "'"));
    } else if (node instanceof DateTimeLiteralExpression date
        && date.getType() == DateTimeLiteralExpression.DateTime.DATE) {
      return date(unquoted(date.getValue()));
    } else if (node instanceof CastExpression cast
        && cast.isDate()
        && cast.getFormat() == null
        && cast.getLeftExpression() instanceof StringValue text) {
      return date(text.getValue());
    } else if (node instanceof BooleanValue truth) {
      return Expression.of(truth.getValue() ? Operator.TRUE : Operator.FALSE);
    } else if (node instanceof NullValue) {
      return Expression.of(Operator.NULL);
    } else if (node instanceof AllColumns) {
      throw new IllegalArgumentException(
          "* would show single rows; list groups and aggregates, such as COUNT(*)");
    }
    throw unsupported(node);
  }

  private static Expression date(String text) {
    Expression date = Expression.leaf(Operator.DATE, text);
    if (!ColumnTypes.isDate(text)) {
      throw new IllegalArgumentException(
          "a date has no time of day; write it as DATE '2024-12-31'");
    }
    return date;
  }

  private Expression column(String name) {
    return Expression.leaf(
        Operator.COLUMN, spellings.computeIfAbsent(Column.fold(name), folded -> name));
  }

  /** A run of AND or of OR becomes one node, so that a long one is not deep. */
  private Expression infix(BinaryExpression binary) {
    Operator operator = Objects.requireNonNull(INFIX.get(binary.getStringExpression()));
    Deque<Object> operands =
        new ArrayDeque<>(List.of(binary.getLeftExpression(), binary.getRightExpression()));
    while ((operator == Operator.AND || operator == Operator.OR)
        && operands.peek() instanceof BinaryExpression left
        && left.getClass() == binary.getClass()) {
      operands.pop();
      operands.push(left.getRightExpression());
      operands.push(left.getLeftExpression());
    }
    return new Expression(operator, "", operands.stream().map(this::read).toList());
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
    return not ? Expression.of(Operator.NOT, places.note(e, e)) : e;
  }

  private Expression choice(CaseExpression choice) {
    Expression subject =
        choice.getSwitchExpression() == null ? null : read(choice.getSwitchExpression());
    List<Expression> operands = new ArrayList<>();
    for (WhenClause when : choice.getWhenClauses()) {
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

  private Expression call(Function call) {
    List<?> listed = call.getParameters() == null ? List.of() : call.getParameters();
    // The parser gives a lone argument in brackets as the list itself.
    List<?> given =
        listed instanceof ParenthesedExpressionList<?> ? List.<Object>of(listed) : listed;
    requirePlain(call, call.getName(), call.isDistinct(), call.isAllColumns(), given, "");
    String name = capitals(call.getName()).replaceFirst("^CEIL$", "CEILING");
    Operator function = Operator.called(name).orElse(null);
    if (function != null && !call.isDistinct()) {
      return new Expression(function, "", given.stream().map(this::read).toList());
    } else if (name.equals("ROUND")
        && !call.isDistinct()
        && (given.size() == 1 || given.size() == 2)) {
      Expression digits =
          given.size() == 1 ? Expression.leaf(Operator.NUMBER, "0") : read(given.get(1));
      return new Expression(Operator.ROUND, digits.toString(), List.of(read(given.get(0))));
    } else if (name.equals("NULLIF") && !call.isDistinct() && given.size() == 2) {
      Expression value = read(given.get(0));
      return Expression.of(
          Operator.CASE,
          Expression.of(Operator.EQUAL, value, read(given.get(1))),
          Expression.of(Operator.NULL),
          value);
    } else if (given.size() != 1) {
      throw unsupported(call);
    }
    return aggregate(name, call.isDistinct(), given.get(0), Expression.TRUE);
  }

  private Expression aggregate(AnalyticExpression call) {
    List<OrderByElement> order = Objects.requireNonNullElse(call.getOrderByElements(), List.of());
    if (call.getExpression() == null
        || order.size() != (call.getType() == AnalyticType.WITHIN_GROUP ? 1 : 0)) {
      throw unsupported(call);
    }
    String clauses =
        (call.getFilterExpression() == null
                ? ""
                : "FILTER (WHERE " + call.getFilterExpression() + ")")
            + (order.isEmpty() ? "" : "WITHIN GROUP (ORDER BY " + order.get(0) + ")");
    requirePlain(
        call,
        call.getName(),
        call.isDistinct(),
        call.isAllColumns(),
        List.of(call.getExpression()),
        clauses);
    Expression filter =
        call.getFilterExpression() == null ? Expression.TRUE : read(call.getFilterExpression());
    String name = capitals(call.getName());
    if (order.isEmpty()) {
      return aggregate(name, call.isDistinct(), call.getExpression(), filter);
    } else if (!name.equals("PERCENTILE_CONT") || call.isDistinct()) {
      throw unsupported(call);
    }
    Expression fraction = read(call.getExpression());
    if (!order.get(0).isAsc() && fraction.operator() == Operator.NUMBER) {
      fraction =
          Expression.leaf(
              Operator.NUMBER, BigDecimal.ONE.subtract(new BigDecimal(fraction.text())).toString());
    }
    return new Expression(
        Operator.AGGREGATE, name, List.of(read(order.get(0).getExpression()), filter, fraction));
  }

  private Expression aggregate(String name, boolean distinct, Object argument, Expression filter) {
    boolean star = name.equals("COUNT") && !distinct && argument.toString().equals("*");
    return new Expression(
        Operator.AGGREGATE,
        distinct ? name + " DISTINCT" : name,
        List.of(star ? Expression.ONE : read(argument), filter));
  }

  private static void requirePlain(
      Object call, String name, boolean distinct, boolean all, List<?> arguments, String clauses) {
    String list =
        arguments.stream().map(Object::toString).collect(Collectors.joining(",")) + ")" + clauses;
    String typed = call.toString().replace(" ", "");
    if (!typed.equals((name + "(" + (distinct ? "DISTINCT" : "") + list).replace(" ", ""))
        && !(all && typed.equals((name + "(ALL" + list).replace(" ", "")))) {
      throw unsupported(call);
    }
  }

  private static IllegalArgumentException unsupported(Object node) {
    String text = node.toString();
    return new IllegalArgumentException(
        (text.length() > 60 ? "this expression" : text)
            + " is not supported; docs/sql.md lists what is");
  }

  private static String capitals(String word) {
    return word.toUpperCase(Locale.ROOT);
  }
}
