package dev.antiphon.protocol;

import static dev.antiphon.protocol.query.expression.Expression.leaf;
import static dev.antiphon.protocol.query.expression.Expression.of;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.PerPerson;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.RowLoader;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded random expressions with every operator, whole queries, and tables for them. */
public final class RandomQueries {
  public static final int KEYS = 40;

  /** {@code k} is a row's number among {@link #KEYS}, and {@code n} has long numbers. */
  public static final List<ColumnSchema> SCHEMA =
      List.of(
          new ColumnSchema("id", Column.Type.TEXT, false, null, List.of()),
          column("k", Column.Type.NUMBER)
              .withKeys(IntStream.range(0, KEYS).mapToObj(Integer::toString).toList()),
          column("x", Column.Type.NUMBER),
          column("y", Column.Type.NUMBER),
          column("n", Column.Type.NUMBER),
          column("t", Column.Type.TEXT).withKeys(List.of("a", "1.5", "Zürich")),
          column("u", Column.Type.TEXT),
          column("d", Column.Type.DATE),
          column("b", Column.Type.BOOLEAN));

  public static final List<Column> COLUMNS = SCHEMA.stream().map(ColumnSchema::column).toList();

  private static final String[] EXTREMES = {
    "1e999999999", "-1e100", "1e-999999999", "-1e-102", "0e9"
  };
  private static final String[] LONG_NUMBERS = {
    "1234567890123456788", "1234567890123456789", "1234567890123456789.00", "9999999999999999999",
        "-0.1234567890123456789012345",
    "0.30000000000000004", "0.3", "0.300000000000000000", "3e-1", "1e60"
  };
  private static final String[] TEXTS = {
    "a",
    "A",
    " a ",
    "ab",
    "abcdef",
    "abcdefg",
    "abcdefgh",
    "b",
    "1.5",
    "1.50",
    "15e-1",
    "007",
    "7",
    "-7",
    "10",
    "9",
    "0.05",
    "-0.5",
    "1E234",
    "1E235",
    "Zürich",
    "ZU\u0308RICH",
    "\uffff",
    "a".repeat(990) + "b",
    "a".repeat(990) + "c",
    "123456789012345678",
    "ab cd e",
    "2024-02-29 13:05:09.25",
    "1969-12-31T23:59:59.999999",
    "9999-12-31 23:59:59.999999"
  };

  private static final String[] PATTERNS = {
    "a%", "%b", "%", "", "_", "a_", "%b%", "%B%", "a%c%g_", "%a_c%e%", "%.5%", "_%_", "%0%0%",
    "%ü%", "%Ü%H", "% %", "%aab%", "1!%", "ab%ab", "-%"
  };

  /** What a table's cells are like. */
  public enum Cells {
    /** Short decimals and all kinds of text, with some gaps and some extremes. */
    MIXED,
    /** The same small values in every row, of one person. */
    SAME,
    GAPS,
    /** Long, extreme and all different. */
    HARD
  }

  /** A row as the text of its cells. */
  public record TextCells(String... cells) implements Row {
    @Override
    public BigDecimal number(int column) {
      return cells[column] == null ? null : new BigDecimal(cells[column]);
    }

    @Override
    public String text(int column) {
      return cells[column];
    }
  }

  private final Random random;

  public RandomQueries(long seed) {
    random = new Random(seed * 0x9e3779b97f4a7c15L);
  }

  public static Expression aggregate(String name, Expression value, Expression filter) {
    return new Expression(Operator.AGGREGATE, name, List.of(value, filter));
  }

  public static Expression clamped(Expression value) {
    return of(Operator.LEAST, of(Operator.GREATEST, value, number("-1000")), number("1000"));
  }

  public static Expression named(String column) {
    return leaf(Operator.COLUMN, column);
  }

  public static Expression number(String text) {
    return leaf(Operator.NUMBER, text);
  }

  public static Select select(
      PrivacyUnit unit, Expression where, List<Expression> groups, List<Expression> outputs) {
    List<Select.Output> numbered =
        IntStream.range(0, outputs.size())
            .mapToObj(i -> new Select.Output("c" + i, outputs.get(i)))
            .toList();
    return new Select(
        SCHEMA, numbered, where, groups, Expression.TRUE, List.of(), Integer.MAX_VALUE, unit, 16);
  }

  public static UserData load(List<? extends Row> rows) {
    RowLoader loader = new RowLoader(COLUMNS);
    rows.forEach(loader::add);
    return loader.finish();
  }

  /** Returns a query with a filter, up to two keys and two aggregates. */
  public Select select(PrivacyUnit unit) {
    List<Expression> groups =
        Stream.of(named("t"), named("b"), named("k"))
            .filter(key -> random.nextInt(3) == 0)
            .limit(2)
            .toList();
    List<Expression> outputs = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      String name =
          pick(
              "COUNT",
              "SUM",
              "AVG",
              "VAR_POP",
              "MEDIAN",
              unit.protectsPeople() ? "COUNT DISTINCT" : "COUNT");
      outputs.add(
          aggregate(
              name, name.endsWith("DISTINCT") ? named("id") : clamped(measure(2)), condition(1)));
    }
    return select(unit, condition(2), groups, outputs);
  }

  /** Returns a query of one row a person, with every aggregate that there is for one. */
  public Select perPerson() {
    List<Expression> values =
        new ArrayList<>(
            List.of(
                aggregate("MAX", named("t"), condition(1)),
                aggregate("BOOL_OR", condition(1), Expression.TRUE)));
    List<ColumnSchema> columns =
        new ArrayList<>(List.of(column("t", Column.Type.TEXT), column("b", Column.Type.BOOLEAN)));
    List<Select.Output> outputs = new ArrayList<>();
    for (String name : List.of("COUNT", "SUM", "AVG", "MIN", "STDDEV_SAMP")) {
      values.add(aggregate(name, arithmetic(1), condition(0)));
      columns.add(column(name, Column.Type.NUMBER).withBounds("-5", "9"));
      outputs.add(new Select.Output(name, aggregate("AVG", named(name), named("b"))));
    }
    return new Select(
        SCHEMA,
        outputs,
        Expression.TRUE,
        List.of(named("t")),
        Expression.TRUE,
        List.of(),
        Integer.MAX_VALUE,
        new PrivacyUnit("id", 1),
        16,
        false,
        0,
        0,
        true,
        new PerPerson(columns, values, condition(1), Expression.TRUE));
  }

  /** Returns a query in which each function of a row stands at least once. */
  public Select everyFunction(PrivacyUnit unit) {
    Set<Operator> missing =
        EnumSet.complementOf(
            EnumSet.of(Operator.AGGREGATE, Operator.WINDOW_SUM, Operator.GROUPING));
    List<Expression> tests =
        new ArrayList<>(
            List.of(
                new Expression(Operator.LIKE, "a%b_c%d", List.of(of(Operator.UPPER, named("u"))))));
    while (!missing.isEmpty()) {
      Expression test = random.nextBoolean() ? condition(1) : of(Operator.IS_NULL, measure(1));
      if (missing.removeAll(operators(test).toList())) {
        tests.add(test);
      }
    }
    Expression initial = of(Operator.LEFT, named("t"), number("2"));
    return select(
            unit,
            new Expression(Operator.OR, "", tests),
            List.of(initial),
            List.of(aggregate("COUNT", Expression.ONE, Expression.TRUE)))
        .withExactCase();
  }

  public static Stream<Operator> operators(Expression e) {
    return Stream.concat(
        Stream.of(e.operator()), e.operands().stream().flatMap(RandomQueries::operators));
  }

  /** Its results may have any number of digits. */
  public Expression measure(int depth) {
    return switch (random.nextInt(5)) {
      case 0 ->
          of(pick(Operator.LN, Operator.LOG10, Operator.EXP, Operator.SQRT), arithmetic(depth - 1));
      case 1 ->
          of(
              Operator.POWER,
              arithmetic(depth - 1),
              pick(named("y"), number(pick("2", "3", "0", "-1", "0.5"))));
      case 2 ->
          of(
              Operator.DIVIDE,
              of(
                  Operator.SUBTRACT,
                  of(Operator.EPOCH, timestamp()),
                  of(Operator.EPOCH, timestamp())),
              number("10000"));
      default -> arithmetic(depth);
    };
  }

  public List<TextCells> rows(Cells kind, int count) {
    return IntStream.range(0, count).mapToObj(i -> row(kind, i)).toList();
  }

  /** Its results have at most 16 digits, so that they are exact in decimals of that length. */
  public Expression arithmetic(int depth) {
    int below = depth - 1;
    return switch (depth <= 0 ? random.nextInt(3) : random.nextInt(19)) {
      case 0 -> named("x");
      case 1 -> named("y");
      case 2 -> number(decimal());
      case 3, 4 -> of(pick(Operator.ADD, Operator.SUBTRACT), arithmetic(below), arithmetic(below));
      case 5 -> of(Operator.MULTIPLY, arithmetic(below), arithmetic(0));
      case 6 ->
          of(Operator.DIVIDE, arithmetic(below), number(pick("0.1", "0.2", "-5", "0.25", "0")));
      case 7 -> of(pick(Operator.ABS, Operator.FLOOR, Operator.CEILING), arithmetic(below));
      case 8 ->
          new Expression(
              Operator.ROUND, pick("0", "1", "-1", "30", "99", "-99"), List.of(arithmetic(below)));
      case 9 ->
          of(
              pick(Operator.LEAST, Operator.GREATEST, Operator.COALESCE),
              arithmetic(below),
              arithmetic(below),
              arithmetic(0));
      case 10 ->
          of(
              Operator.CASE,
              condition(below),
              arithmetic(below),
              pick(arithmetic(below), of(Operator.NULL)));
      case 11 -> of(pick(Operator.YEAR, Operator.QUARTER, Operator.MONTH, Operator.DAY), date());
      case 12 ->
          of(
              pick(Operator.DOW, Operator.ISODOW, Operator.DOY, Operator.WEEK, Operator.ISOYEAR),
              date());
      case 13 -> of(pick(Operator.HOUR, Operator.MINUTE, Operator.SECOND), timestamp());
      case 14 -> of(Operator.MODULO, arithmetic(below), arithmetic(0));
      case 15 ->
          pick(
              of(Operator.TO_INTEGER, arithmetic(below)), of(Operator.INDICATOR, condition(below)));
      case 16 -> of(Operator.LENGTH, cut(text(below)));
      case 17 ->
          of(
              Operator.TO_NUMBER,
              pick(named("t"), of(Operator.LEFT, text(0), number(pick("1", "3", "4")))));
      default -> of(Operator.SUBTRACT, date(), date());
    };
  }

  public Expression condition(int depth) {
    int below = depth - 1;
    Operator compare =
        pick(
            Operator.EQUAL,
            Operator.NOT_EQUAL,
            Operator.LESS,
            Operator.AT_MOST,
            Operator.GREATER,
            Operator.AT_LEAST);
    return switch (random.nextInt(depth <= 0 ? 13 : 16) - 4) {
      case -4 -> new Expression(Operator.LIKE, pick(PATTERNS), List.of(cut(text(below))));
      case -3 ->
          of(
              compare,
              cut(text(below)),
              leaf(Operator.TEXT, pick("a", "A", "ab", "b c", "1", "", "ZÜ", "zürich", "7")));
      case -2 -> of(compare, timestamp(), timestamp());
      case -1 -> of(compare, of(Operator.LEFT, cut(named("u")), number("4")), cut(named("t")));
      case 0 -> pick(named("b"), of(compare, named("b"), of(pick(Operator.TRUE, Operator.FALSE))));
      case 1, 2 -> of(compare, arithmetic(depth), arithmetic(below));
      case 3 -> of(compare, named("n"), number(pick(LONG_NUMBERS).replace("1e60", "1e49")));
      case 4 -> of(compare, text(below), text(-1));
      case 5 -> of(compare, date(), date());
      case 6 -> of(Operator.BETWEEN, arithmetic(below), arithmetic(0), arithmetic(0));
      case 7 ->
          pick(
              of(Operator.IN, arithmetic(below), number("1"), named("y"), of(Operator.NULL)),
              of(Operator.IN, named("u"), text(-1), text(-1)));
      case 8 -> of(Operator.IS_NULL, pick(arithmetic(below), named("u"), named("d")));
      case 9 -> of(Operator.NOT, condition(below));
      default ->
          of(pick(Operator.AND, Operator.OR), condition(below), condition(below), condition(0));
    };
  }

  /** Below depth 0 it is mostly a literal, since two columns take long to put in order. */
  private Expression text(int depth) {
    return switch (depth < 0 ? random.nextInt(8) / 7 : 1 + random.nextInt(depth == 0 ? 2 : 4)) {
      case 0 -> leaf(Operator.TEXT, pick(TEXTS));
      case 1 -> named("u");
      case 2 -> named("t");
      case 3 -> of(pick(Operator.COALESCE, Operator.LEAST, Operator.GREATEST), text(0), text(-1));
      default -> of(Operator.CASE, condition(0), text(0), pick(text(-1), of(Operator.NULL)));
    };
  }

  private Expression cut(Expression text) {
    return switch (random.nextInt(6)) {
      case 0 -> cut(of(pick(Operator.LOWER, Operator.UPPER, Operator.TRIM), text));
      case 1 ->
          cut(of(pick(Operator.LEFT, Operator.RIGHT), text, number(pick("0", "1", "2", "3", "5"))));
      case 2 ->
          of(
              Operator.SUBSTRING,
              text,
              number(pick("1", "2", "3", "990")),
              number(pick("1", "3", "4")));
      case 3 -> of(Operator.SUBSTRING, text, number(pick("1", "2", "3")));
      default -> text;
    };
  }

  private Expression date() {
    return switch (random.nextInt(9)) {
      case 0 ->
          new Expression(
              Operator.DATE_ADD,
              pick("1 MONTH", "-13 MONTH", "12 MONTH", "45 DAY"),
              List.of(date()));
      case 1 ->
          new Expression(
              Operator.DATE_TRUNC,
              pick("YEAR", "QUARTER", "MONTH", "WEEK", "DAY"),
              List.of(date()));
      case 2 -> of(Operator.TO_DATE, pick(timestamp(), named("u")));
      default ->
          pick(
              named("d"),
              leaf(Operator.DATE, day()),
              of(Operator.ADD, named("d"), number(pick("1", "-59", "0.5", "9000000"))));
    };
  }

  private Expression timestamp() {
    return switch (random.nextInt(6)) {
      case 0 ->
          new Expression(
              Operator.TIMESTAMP_ADD,
              pick("1 MONTH", "-2 DAY", "5400 SECOND", "-1 SECOND"),
              List.of(timestamp()));
      case 1 ->
          new Expression(
              Operator.TIMESTAMP_TRUNC, pick("HOUR", "MINUTE", "SECOND"), List.of(timestamp()));
      case 2 -> leaf(Operator.TIMESTAMP, day() + pick("", " 13:05:09.25", "T00:00:01"));
      default -> of(Operator.TO_TIMESTAMP, pick(named("u"), named("t"), named("d")));
    };
  }

  private TextCells row(Cells kind, int i) {
    return switch (kind) {
      case SAME -> new TextCells("p", "0", "1", "1", "1", "a", "a", "2024-01-01", "1");
      case GAPS -> new TextCells("p" + i % 2, null, null, null, null, null, null, null, null);
      case HARD ->
          new TextCells(
              "Person " + i,
              "" + random.nextInt(KEYS),
              pick(EXTREMES),
              "0." + Math.abs(random.nextLong()) + i,
              pick(LONG_NUMBERS),
              "É".repeat(random.nextInt(1200)) + i,
              "" + random.nextLong(),
              day() + " " + i,
              "no" + i);
      case MIXED ->
          new TextCells(
              "p" + random.nextInt(KEYS),
              "" + i % KEYS,
              orGap(random.nextInt(8) == 0 ? pick(EXTREMES) : decimal()),
              orGap(decimal()),
              orGap(pick(LONG_NUMBERS)),
              orGap(pick(TEXTS)),
              orGap(random.nextInt(8) == 0 ? "N/A" : pick(TEXTS)),
              orGap(pick(day(), day() + "T10:00", "2023-02-29", "0000-01-01", "9999-12-31")),
              orGap(pick("1", "0", "Yes", "f", "maybe")));
    };
  }

  private String decimal() {
    return BigDecimal.valueOf(random.nextInt(41) - 10, random.nextInt(3)).toPlainString();
  }

  private String day() {
    return LocalDate.of(2023, 12, 25).plusDays(random.nextInt(80)).toString();
  }

  private String orGap(String cell) {
    return random.nextInt(8) == 0 ? null : cell;
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static ColumnSchema column(String name, Column.Type type) {
    return ColumnSchema.of(new Column(name, type, true));
  }
}
