package dev.antiphon.node.sql;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * A random query whose very text PostgreSQL also answers, and random rows for it. It keeps clear of
 * where the two are documented to differ: division of whole numbers, errors, and LEAST of NULL.
 */
final class PostgresSql {
  static final String COLUMNS =
      "id text, x numeric, n integer, t text, d date, s timestamp, b boolean";
  static final int MAX_ROWS = 4;

  private static final LocalDate FIRST_DAY = LocalDate.of(2023, 12, 20);
  private static final int DAYS = 80;
  private static final String[] TEXTS = {
    "E11.9", "e11", "E10", "I21.0", "250", "a%b", "Ab_a", "abab", "x"
  };
  private static final Schema SCHEMA =
      Schema.of(
          List.of(
              column("x", Column.Type.NUMBER).withBounds("-5", "10"),
              column("n", Column.Type.NUMBER).withBounds("-9", "30"),
              column("t", Column.Type.TEXT).withKeys(List.of(TEXTS)),
              column("d", Column.Type.DATE)
                  .withBounds(FIRST_DAY.toString(), FIRST_DAY.plusDays(DAYS).toString()),
              column("s", Column.Type.TIMESTAMP)
                  .withBounds(FIRST_DAY.toString(), FIRST_DAY.plusDays(DAYS).toString()),
              column("b", Column.Type.BOOLEAN)));

  final String text;

  /** How many of the first columns tell the rows of the answer apart. */
  final int keys;

  private final Random random;

  PostgresSql(long seed) {
    random = new Random(seed * 0x9e3779b97f4a7c15L);
    List<String> groups =
        new ArrayList<>(
            List.of(
                "EXTRACT(DOW FROM d)",
                "DATE_TRUNC('month', s)",
                "UPPER(LEFT(t, 1))",
                "SUBSTRING(t, 2, 2)",
                "n % 3",
                "EXTRACT(HOUR FROM s) < 12",
                "LENGTH(t)",
                "DATE_TRUNC('week', d + INTERVAL '1' MONTH)"));
    Collections.shuffle(groups, random);
    groups.subList(random.nextInt(3), groups.size()).clear();
    boolean rollup = !groups.isEmpty() && random.nextBoolean();
    List<String> outputs = new ArrayList<>(groups);
    if (rollup) {
      groups.forEach(group -> outputs.add("GROUPING(" + group + ")"));
    }
    keys = outputs.size();
    for (int i = 0; i < 3; i++) {
      outputs.add(aggregate(rollup));
    }
    outputs.add(
        "100.0 * COUNT(*) / NULLIF(SUM(COUNT(*)) OVER ("
            + (groups.size() > 1 ? "PARTITION BY " + groups.get(0) : "")
            + "), 0)");
    String list = String.join(", ", groups);
    text =
        "WITH kept AS (%s) SELECT %s FROM kept WHERE %s OR %s%s"
            .formatted(
                source(),
                String.join(", ", outputs),
                condition(1),
                condition(1),
                groups.isEmpty()
                    ? ""
                    : rollup ? " GROUP BY ROLLUP(" + list + ")" : " GROUP BY " + list);
  }

  static Select compile(String text) {
    return (Select)
        SqlQuery.of(text, Epsilon.of(1))
            .withSchema(SCHEMA)
            .withBounds("n", "-9", "30")
            .withPerson("id", MAX_ROWS)
            .withExactCase()
            .withNullKeys()
            .compile()
            .statistic();
  }

  List<NamedRow> table() {
    List<NamedRow> rows = new ArrayList<>();
    for (int person = 0; person < 40; person++) {
      for (int i = random.nextInt(MAX_ROWS); i >= 0; i--) {
        rows.add(
            NamedRow.of(
                "id",
                "p" + person,
                "x",
                orGap(decimal()),
                "n",
                orGap(random.nextInt(40) - 9),
                "t",
                orGap(pick(TEXTS)),
                "d",
                orGap(day()),
                "s",
                orGap(moment()),
                "b",
                orGap(random.nextBoolean())));
      }
    }
    return rows;
  }

  private String source() {
    return switch (random.nextInt(3)) {
      case 0 -> "SELECT * FROM data";
      case 1 ->
          "SELECT who AS id, v.x, n, t, d, s, NOT b AS b FROM (SELECT id AS who, x, n, t, d, s, b FROM data WHERE %s) AS v"
              .formatted(condition(1));
      default ->
          ("SELECT id, ROUND(%s, 2) AS x, COUNT(x) AS n, MAX(t) AS t, MIN(d) AS d, MAX(s) AS s, %s(%s) AS b FROM data WHERE %s OR %s GROUP BY id HAVING COUNT(*) < 4")
              .formatted(
                  pick(
                      "SUM(x)",
                      "AVG(x)",
                      "MIN(x)",
                      "VAR_POP(x)",
                      "VAR_SAMP(x)",
                      "STDDEV(x)",
                      "MAX(x) FILTER (WHERE b)"),
                  pick("BOOL_OR", "BOOL_AND"),
                  condition(0),
                  condition(1),
                  condition(0));
    };
  }

  private String aggregate(boolean rollup) {
    String filter = random.nextBoolean() ? "" : " FILTER (WHERE " + condition(1) + ")";
    return switch (random.nextInt(6)) {
      case 0 -> (rollup ? "COUNT(*)" : "COUNT(DISTINCT id)") + filter;
      case 1, 2, 3 -> pick("SUM", "SUM", "AVG") + "(" + bounded(measure()) + ")" + filter;
      case 4 -> pick("VARIANCE", "VAR_POP", "STDDEV") + "(" + bounded(number(1)) + ")" + filter;
      default ->
          pick("COVAR_POP", "COVAR_SAMP", "CORR")
              + "("
              + bounded("x")
              + ", "
              + bounded(number(1))
              + ")"
              + filter;
    };
  }

  private static String bounded(String value) {
    return "CASE WHEN %1$s BETWEEN -60 AND 60 THEN %1$s END".formatted(value);
  }

  private String measure() {
    return switch (random.nextInt(4)) {
      case 0 ->
          pick(
                  "LN(ABS(%s) + 0.5)",
                  "LOG10(ABS(%s) + 0.5)",
                  "SQRT(ABS(%s))",
                  "EXP(%s %% 4)",
                  "POWER(%s, 2)",
                  "POWER(ABS(%s) + 1.0, x / 4.0)")
              .formatted(number(1));
      case 1 -> "EXTRACT(EPOCH FROM %s - %s) / 86400".formatted(timestamp(), timestamp());
      default -> number(2);
    };
  }

  private String number(int depth) {
    return switch (random.nextInt(depth <= 0 ? 2 : 9)) {
      case 0 -> "x";
      case 1 -> "n";
      case 2 -> "(%s %% %s)".formatted(number(depth - 1), pick("3", "-2", "0.3", "NULLIF(x, 0)"));
      case 3 ->
          pick("CAST(%s AS INTEGER)", "%s::numeric(8, 1)", "(%s::numeric / 4)")
              .formatted(number(depth - 1));
      case 4 ->
          "EXTRACT(%s FROM %s)"
              .formatted(
                  pick("QUARTER", "MONTH", "DAY", "DOW", "ISODOW", "DOY", "WEEK"),
                  pick(date(), timestamp()));
      case 5 ->
          pick(
                  "EXTRACT(HOUR FROM %s)",
                  "EXTRACT(MINUTE FROM %s)",
                  "FLOOR(EXTRACT(SECOND FROM %s))",
                  "(EXTRACT(ISOYEAR FROM %s) - 2000)")
              .formatted(timestamp());
      case 6 -> "LENGTH(" + text(depth) + ")";
      case 7 -> "CAST(" + condition(depth - 1) + " AS INTEGER)";
      default -> "(%s %s %s)".formatted(number(depth - 1), pick("+", "-", "*"), number(0));
    };
  }

  private String condition(int depth) {
    String compare = pick(" = ", " <> ", " < ", " >= ");
    return switch (random.nextInt(7)) {
      case 0 -> number(depth) + compare + number(0);
      case 1, 2 ->
          text(1)
              + pick(" LIKE ", " NOT LIKE ", " ILIKE ")
              + pick(
                  "'E1%'",
                  "'%1%'", "'_b%a'", "'%.%'", "'%A%B%'", "'___'", "'%#%%' ESCAPE '#'", "'%b'");
      case 3 -> text(2) + compare + pick("'E1'", "'e11'", "'AB'", "'1'", "LEFT(t, 2)");
      case 4 -> pick(date(), timestamp()) + compare + pick(date(), timestamp());
      case 5 ->
          "s - "
              + timestamp()
              + compare
              + "INTERVAL '"
              + pick("36 hours", "-10 days", "90 minutes")
              + "'";
      default -> pick("b", "x > '2.5'", "s >= '" + moment() + "'", "d < '2024-2-1'");
    };
  }

  private String text(int depth) {
    return depth <= 0
        ? pick("t", "t", "COALESCE(t, 'none')")
        : pick(
                "%s",
                "LOWER(%s)",
                "UPPER(%s)",
                "TRIM(%s)",
                "LEFT(%s, 2)",
                "RIGHT(%s, 3)",
                "SUBSTR(%s, 2)",
                "SUBSTRING(%s FROM 2 FOR 2)")
            .formatted(text(depth - 1));
  }

  private String date() {
    return pick(
        "d",
        "DATE '" + day() + "'",
        "CAST(s AS DATE)",
        "(d + INTERVAL '"
            + pick("1' MONTH", "-1' YEAR", "2 weeks'", "1 year 1 month 3 days'")
            + ")",
        "DATE_TRUNC('" + pick("year", "quarter", "month", "week") + "', d)");
  }

  private String timestamp() {
    return pick(
        "s",
        "TIMESTAMP '" + moment() + "'",
        "d::timestamp",
        "(s - INTERVAL '" + pick("1' MONTH", "90' MINUTE", "3 days 2 hours'") + ")",
        "(d + INTERVAL '5' HOUR)",
        "DATE_TRUNC('" + pick("hour", "minute", "day") + "', s)");
  }

  private LocalDate day() {
    return FIRST_DAY.plusDays(random.nextInt(DAYS));
  }

  private String moment() {
    return day() + " " + LocalTime.ofSecondOfDay(random.nextInt(86_400));
  }

  private BigDecimal decimal() {
    return BigDecimal.valueOf(random.nextInt(151) - 50, 1);
  }

  private Object orGap(Object cell) {
    return random.nextInt(8) == 0 ? null : cell;
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static ColumnSchema column(String name, Column.Type type) {
    return ColumnSchema.of(new Column(name, type, true));
  }
}
