package dev.antiphon.node.sql.internal;

import static dev.antiphon.node.sql.internal.ExpressionReader.capitals;
import static dev.antiphon.node.sql.internal.ExpressionReader.unsupported;

import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.AnalyticExpression;
import net.sf.jsqlparser.expression.AnalyticType;
import net.sf.jsqlparser.expression.CastExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.TrimFunction;
import net.sf.jsqlparser.expression.operators.relational.NamedExpressionList;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.statement.select.OrderByElement;
import org.jspecify.annotations.Nullable;

/**
 * Reads the calls of functions and aggregates, and casts, under the names that databases give them.
 */
final class CallReader {
  private static final Map<String, String> SYNONYMS =
      synonyms(
          "CEILING CEIL",
          "COALESCE IFNULL NVL",
          "POWER POW",
          "SUBSTRING SUBSTR",
          "LENGTH LEN CHAR_LENGTH CHARACTER_LENGTH",
          "TRIM LTRIM RTRIM",
          "IF IIF",
          "BOOL_AND EVERY",
          "STDDEV_SAMP STDDEV STDEV STD",
          "VAR_SAMP VARIANCE VAR",
          "STDDEV_POP STDEVP",
          "VAR_POP VARP",
          "PERCENTILE_CONT QUANTILE_CONT");

  private static final Map<String, String> TYPES =
      synonyms(
          "NUMERIC DECIMAL DEC NUMBER",
          "FLOAT REAL DOUBLE DOUBLE_PRECISION FLOAT4 FLOAT8",
          "INTEGER INT SMALLINT BIGINT TINYINT INT2 INT4 INT8",
          "TEXT VARCHAR STRING CHARACTER_VARYING",
          "TIMESTAMP DATETIME TIMESTAMP_WITHOUT_TIME_ZONE",
          "BOOLEAN BOOL");

  private static final List<String> FIELDS =
      List.of(
          "YEAR", "QUARTER", "MONTH", "WEEK", "DAY", "DOW", "ISODOW", "DOY", "ISOYEAR", "HOUR",
          "MINUTE", "SECOND", "EPOCH");
  private static final Set<String> OF_TWO =
      Set.of("COVAR_POP", "COVAR_SAMP", "CORR", "PERCENTILE_CONT");

  private final ExpressionReader reader;
  private final TypedWords words;

  CallReader(ExpressionReader reader, TypedWords words) {
    this.reader = reader;
    this.words = words;
  }

  Expression call(Function call) {
    String name = name(call.getName());
    List<?> given = arguments(call, name);
    if (name.equals("SITE") && given.isEmpty() && !call.isDistinct()) {
      return reader.column(SqlQuery.SITE);
    }
    Expression function = call.isDistinct() ? null : function(name, given);
    return function != null
        ? function
        : aggregate(call, name, call.isDistinct(), given, Expression.TRUE);
  }

  Expression analytic(AnalyticExpression call) {
    String name = name(call.getName());
    List<OrderByElement> order = Objects.requireNonNullElse(call.getOrderByElements(), List.of());
    if (call.getType() == AnalyticType.OVER) {
      return window(call, name, order);
    }
    List<?> given =
        Stream.of(call.getExpression(), call.getOffset()).filter(Objects::nonNull).toList();
    Expression filter = Expression.TRUE;
    if (call.getFilterExpression() != null) {
      words.use("FILTER WHERE");
      filter = reader.read(call.getFilterExpression());
    }
    if (order.isEmpty()) {
      return aggregate(call, name, call.isDistinct(), given, filter);
    } else if (!name.equals("PERCENTILE_CONT") || order.size() != 1 || given.size() != 1) {
      throw unsupported(call);
    }
    words.use("WITHIN GROUP ORDER BY");
    Expression fraction = reader.read(given.get(0));
    if (!order.get(0).isAsc() && fraction.operator() == Operator.NUMBER) {
      words.use("DESC");
      fraction =
          Expression.leaf(
              Operator.NUMBER, BigDecimal.ONE.subtract(new BigDecimal(fraction.text())).toString());
    }
    return new Expression(
        Operator.AGGREGATE,
        name,
        List.of(reader.read(order.get(0).getExpression()), filter, fraction));
  }

  Expression trim(TrimFunction trim) {
    if ((trim.getExpression() == null) == (trim.getFromExpression() == null)) {
      throw new IllegalArgumentException(
          "write TRIM(x), which takes off only spaces; use SUBSTRING or LIKE for other characters");
    }
    words.use(
        "TRIM",
        Objects.toString(trim.getTrimSpecification(), ""),
        trim.isUsingFromKeyword() ? "FROM" : "");
    return Expression.of(
        Operator.TRIM,
        reader.read(
            trim.getExpression() == null ? trim.getFromExpression() : trim.getExpression()));
  }

  /** The seconds of a difference are the difference of the seconds. */
  Expression extract(String typed, Object time) {
    String field = capitals(ExpressionReader.unquoted(typed));
    if (!FIELDS.contains(field)) {
      throw new IllegalArgumentException(
          "there is no field " + field + "; the fields are " + String.join(", ", FIELDS));
    }
    Expression value = reader.read(time);
    if (field.equals("EPOCH") && value.operator() == Operator.SUBTRACT) {
      return reader.places.rebuild(
          value, end -> reader.places.note(Expression.of(Operator.EPOCH, end), end));
    }
    return Expression.of(Operator.valueOf(field), value);
  }

  Expression cast(CastExpression cast) {
    String typed = cast.getColDataType().getDataType();
    List<String> digits =
        Pattern.compile("[0-9]+(?=[ ,)])")
            .matcher(typed.replaceFirst("^[^(]*", ""))
            .results()
            .map(MatchResult::group)
            .toList();
    String spelt = capitals(typed.replaceFirst("\\(.*", "")).strip().replaceAll("\\s+", "_");
    String type = TYPES.getOrDefault(spelt, spelt);
    words.use(
        cast.isImplicitCast() ? "" : cast.keyword == null || cast.keyword.isEmpty() ? "::" : "CAST",
        typed);
    Expression value = reader.read(cast.getLeftExpression());
    if (type.equals("NUMERIC") && !digits.isEmpty()) {
      return new Expression(
          Operator.ROUND,
          digits.size() > 1 ? digits.get(1) : "0",
          List.of(Expression.of(Operator.TO_NUMBER, value)));
    }
    return switch (digits.isEmpty() ? type : typed) {
      case "NUMERIC", "FLOAT" -> Expression.of(Operator.TO_NUMBER, value);
      case "INTEGER" -> Expression.of(Operator.TO_INTEGER, value);
      case "TEXT" -> Expression.of(Operator.TRIM, value);
      case "BOOLEAN" -> Expression.of(Operator.NOT, Expression.of(Operator.NOT, value));
      case "DATE" ->
          value.operator() == Operator.TEXT
              ? ExpressionReader.date(value.text())
              : Expression.of(Operator.TO_DATE, value);
      case "TIMESTAMP" ->
          value.operator() == Operator.TEXT
              ? Expression.leaf(Operator.TIMESTAMP, value.text())
              : Expression.of(Operator.TO_TIMESTAMP, value);
      default ->
          throw new IllegalArgumentException(
              "there is no type "
                  + typed
                  + "; the types are NUMERIC, FLOAT, INTEGER, TEXT, BOOLEAN, DATE and TIMESTAMP");
    };
  }

  private String name(String typed) {
    words.use(typed);
    return SYNONYMS.getOrDefault(capitals(typed), capitals(typed));
  }

  private List<?> arguments(Function call, String name) {
    NamedExpressionList<?> named = call.getNamedParameters();
    if (named != null && name.equals("SUBSTRING")) {
      words.use(named.size() == 2 ? "FROM" : "FROM FOR");
      return named;
    }
    List<?> listed = call.getParameters() == null ? List.of() : call.getParameters();
    // The parser gives a lone argument in brackets as the list itself.
    return listed instanceof ParenthesedExpressionList<?> ? List.<Object>of(listed) : listed;
  }

  /** Returns null for a name that may be an aggregate's. */
  private @Nullable Expression function(String name, List<?> given) {
    Operator plain = Operator.called(name).orElse(null);
    if (plain != null) {
      return new Expression(plain, "", readAll(given));
    }
    return switch (name + "/" + given.size()) {
      case "ROUND/1" -> new Expression(Operator.ROUND, "0", readAll(given));
      case "ROUND/2" ->
          new Expression(
              Operator.ROUND,
              reader.read(given.get(1)).toString(),
              List.of(reader.read(given.get(0))));
      case "NULLIF/2" -> {
        List<Expression> both = readAll(given);
        yield Expression.of(
            Operator.CASE,
            new Expression(Operator.EQUAL, "", both),
            Expression.of(Operator.NULL),
            both.get(0));
      }
      case "IF/3" -> new Expression(Operator.CASE, "", readAll(given));
      case "MOD/2" -> new Expression(Operator.MODULO, "", readAll(given));
      case "DATE/1" -> new Expression(Operator.TO_DATE, "", readAll(given));
      case "YEAR/1", "QUARTER/1", "MONTH/1", "DAY/1", "HOUR/1", "MINUTE/1", "SECOND/1" ->
          extract(name, given.get(0));
      case "DATE_PART/2" -> extract(unit(name, given.get(0)), given.get(1));
      case "DATE_TRUNC/2" -> {
        String unit = unit(name, given.get(0));
        yield new Expression(
            unit.matches("HOUR|MINUTE|SECOND") ? Operator.TIMESTAMP_TRUNC : Operator.DATE_TRUNC,
            unit,
            List.of(reader.read(given.get(1))));
      }
      case "DATE_ADD/2", "DATE_SUB/2" ->
          SqlInterval.read(
                  SqlInterval.in(given.get(1))
                      .orElseThrow(
                          () ->
                              new IllegalArgumentException(
                                  "write " + name + "(d, INTERVAL '2' DAY)")),
                  words)
              .times(name.equals("DATE_ADD") ? 1 : -1)
              .after(reader.read(given.get(0)));
      case "LOG/1", "LOG/2" ->
          throw new IllegalArgumentException(
              "databases differ on the base of LOG; write LN or LOG10");
      case "DATEDIFF/2", "DATEDIFF/3", "DATE_DIFF/3" ->
          throw new IllegalArgumentException(
              "databases differ on "
                  + name
                  + "; write b - a for the days between dates, or EXTRACT(EPOCH FROM b - a) for seconds");
      default -> null;
    };
  }

  private String unit(String function, Object node) {
    if (!(node instanceof StringValue)) {
      throw new IllegalArgumentException(
          "write " + function + "('month', d), with the unit first and in single quotes");
    }
    return capitals(reader.read(node).text());
  }

  private Expression aggregate(
      Object call, String name, boolean distinct, List<?> given, Expression filter) {
    if (given.size() != 1 && !(given.size() == 2 && OF_TWO.contains(name))) {
      throw unsupported(call);
    }
    boolean star = name.equals("COUNT") && !distinct && given.get(0).toString().equals("*");
    words.use(star ? "*" : distinct ? "DISTINCT" : "");
    List<Expression> operands = new ArrayList<>(star ? List.of(Expression.ONE) : readAll(given));
    operands.add(1, filter);
    return new Expression(Operator.AGGREGATE, distinct ? name + " DISTINCT" : name, operands);
  }

  private Expression window(AnalyticExpression call, String name, List<OrderByElement> order) {
    if (!name.equals("SUM") || call.getExpression() == null || !order.isEmpty()) {
      throw new IllegalArgumentException(
          "a window function would show single rows; use GROUP BY, and for shares SUM(COUNT(*)) OVER ()");
    }
    List<?> partition =
        Objects.<List<?>>requireNonNullElse(call.getPartitionExpressionList(), List.of());
    words.use(partition.isEmpty() ? "OVER" : "OVER PARTITION BY");
    return new Expression(
        Operator.WINDOW_SUM,
        "",
        readAll(Stream.concat(Stream.of(call.getExpression()), partition.stream()).toList()));
  }

  private List<Expression> readAll(List<?> nodes) {
    return nodes.stream().map(reader::read).toList();
  }

  /** Each line has a name, and then its other spellings. */
  private static Map<String, String> synonyms(String... lines) {
    Map<String, String> names = new HashMap<>();
    for (String line : lines) {
      List<String> spellings = List.of(line.split(" "));
      spellings.forEach(spelling -> names.put(spelling, spellings.get(0)));
    }
    return Map.copyOf(names);
  }
}
