package dev.antiphon.protocol;

import static dev.antiphon.protocol.query.expression.Expression.leaf;
import static dev.antiphon.protocol.query.expression.Expression.of;

import dev.antiphon.protocol.query.Column;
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
import java.util.List;
import java.util.Random;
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
    "123456789012345678"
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
              name,
              name.endsWith("DISTINCT") ? named("id") : clamped(arithmetic(2)),
              condition(1)));
    }
    return select(unit, condition(2), groups, outputs);
  }

  public List<TextCells> rows(Cells kind, int count) {
    return IntStream.range(0, count).mapToObj(i -> row(kind, i)).toList();
  }

  /** Its results have at most 16 digits, so that they are exact in decimals of that length. */
  public Expression arithmetic(int depth) {
    int below = depth - 1;
    return switch (depth <= 0 ? random.nextInt(3) : random.nextInt(13)) {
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
    return switch (random.nextInt(depth <= 0 ? 9 : 12)) {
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

  private Expression date() {
    return pick(
        named("d"),
        leaf(Operator.DATE, day()),
        of(Operator.ADD, named("d"), number(pick("1", "-59", "0.5", "9000000"))));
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
