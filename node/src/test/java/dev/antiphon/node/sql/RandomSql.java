package dev.antiphon.node.sql;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A random query, in this dialect and in SQLite's, and random rows for it. Numbers are quarters, so
 * that decimals and doubles agree. Only {@code w} has cells outside its bounds: whatever else is
 * clamped shows a derived bound that is too narrow.
 */
final class RandomSql {
  static final int MAX_ROWS = 3;
  private static final LocalDate FIRST_DAY = LocalDate.of(2023, 11, 1);
  private static final int DAYS = 200;
  private static final Schema SCHEMA =
      Schema.of(
          List.of(
              column("x", Column.Type.NUMBER, true).withBounds("-4", "8"),
              column("y", Column.Type.NUMBER, false).withBounds("1", "10"),
              column("w", Column.Type.NUMBER, true).withBounds("-8", "3"),
              column("t", Column.Type.TEXT, true).withKeys(List.of("a", "b", "c")),
              column("u", Column.Type.TEXT, true).withKeys(List.of("a", "b")),
              column("d", Column.Type.DATE, true)
                  .withBounds(FIRST_DAY.toString(), FIRST_DAY.plusDays(DAYS).toString()),
              column("b", Column.Type.BOOLEAN, true)));

  /** An expression. SQLite holds a date as its days from 1970. */
  record Term(String ours, String sqlite) {
    static Term of(String both, Term... operands) {
      return of(both, both, operands);
    }

    static Term of(String ours, String sqlite, Term... operands) {
      return new Term(
          ours.formatted(Stream.of(operands).map(Term::ours).toArray()),
          sqlite.formatted(Stream.of(operands).map(Term::sqlite).toArray()));
    }
  }

  /** An aggregate, with its fraction if it is a quantile and otherwise NaN. */
  record Call(Term term, double fraction) {}

  final boolean people;
  final Term where;

  /** The table, or one row for each person with columns of the same names. */
  final Term from;

  final List<Term> keys = new ArrayList<>();
  final List<Call> calls = new ArrayList<>();
  final Random random;

  RandomSql(long seed) {
    random = new Random(seed * 0x9e3779b97f4a7c15L);
    people = random.nextBoolean();
    where = random.nextBoolean() ? Term.of("TRUE") : condition(2);
    List<Term> possible =
        new ArrayList<>(
            List.of(
                Term.of("u"),
                Term.of("b"),
                Term.of("COALESCE(t, 'none')"),
                Term.of("FLOOR(x / 4)"),
                Term.of("EXTRACT(YEAR FROM d)", field("Y"), Term.of("d")),
                Term.of("CASE WHEN %s THEN 'p' WHEN %s THEN 'q' END", condition(1), condition(1))));
    Collections.shuffle(possible, random);
    keys.addAll(possible.subList(0, random.nextInt(3)));
    Term shared = argument();
    for (int i = random.nextInt(4); i >= 0; i--) {
      calls.add(call(random.nextBoolean() ? shared : argument()));
    }
    String subquery =
        "(SELECT id, MAX(x) AS x, MIN(y) AS y, SUM(w) FILTER (WHERE %%s) AS w, MAX(t) AS t, MIN(u) AS u, MIN(d) AS d, %s(b) AS b"
            + " FROM data WHERE %%s GROUP BY id HAVING COUNT(x) < 3 OR AVG(y) > 4)";
    from =
        people && seed % 3 == 0
            ? Term.of(
                subquery.formatted("BOOL_OR"),
                subquery.formatted("MAX"),
                condition(0),
                condition(1))
            : Term.of("data");
  }

  String text() {
    List<String> outputs = new ArrayList<>(keys.stream().map(Term::ours).toList());
    calls.forEach(call -> outputs.add(call.term().ours() + " AS c" + outputs.size()));
    return "SELECT "
        + String.join(", ", outputs)
        + " FROM "
        + from.ours()
        + " WHERE "
        + where.ours()
        + groupBy();
  }

  String groupBy() {
    return List.of("", " GROUP BY 1", " GROUP BY 1, 2").get(keys.size());
  }

  Select compile() {
    return compile(text());
  }

  Select compile(String text) {
    SqlQuery query = SqlQuery.of(text, Epsilon.of(1)).withSchema(SCHEMA).withBounds("w", "-8", "3");
    return (Select) (people ? query.withPerson("id", MAX_ROWS) : query).compile().statistic();
  }

  /** Returns rows in which nobody has more than {@link #MAX_ROWS}. */
  List<NamedRow> table(int persons) {
    List<NamedRow> rows = new ArrayList<>();
    for (int person = 0; person < persons; person++) {
      for (int i = random.nextInt(MAX_ROWS); i >= 0; i--) {
        rows.add(row("p" + person));
      }
    }
    Collections.shuffle(rows, random);
    return rows;
  }

  NamedRow row(String id) {
    return NamedRow.of(
        "id",
        id,
        "x",
        orGap(quarters(-4, 8)),
        "y",
        quarters(1, 10),
        "w",
        orGap(quarters(-12, 12)),
        "t",
        orGap(pick("a", "b", "c")),
        "u",
        orGap(pick("a", "b", "unlisted")),
        "d",
        orGap(day()),
        "b",
        orGap(random.nextBoolean()));
  }

  String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private Term argument() {
    return switch (random.nextInt(4)) {
      case 0 -> Term.of("w", "MIN(MAX(w, -8.0), 3.0)");
      case 1 -> Term.of(pick("x", "y"));
      default -> number(2);
    };
  }

  private Call call(Term x) {
    Term filter = random.nextInt(3) > 0 ? Term.of("") : Term.of(" FILTER (WHERE %s)", condition(1));
    String variance = "AVG((%1$s) * (%1$s))%2$s - AVG(%1$s)%2$s * AVG(%1$s)%2$s";
    int kind = random.nextInt(9);
    double fraction = kind == 7 ? 0.5 : kind == 8 ? random.nextInt(11) / 10.0 : Double.NaN;
    Term term =
        switch (kind) {
          case 0 -> Term.of("COUNT(*)%s", filter);
          case 1 -> Term.of("COUNT(%s)%s", random.nextBoolean() ? x : text(1), filter);
          case 2 -> Term.of(people ? "COUNT(DISTINCT id)%s" : "COUNT(d)%s", filter);
          case 3 -> Term.of("SUM(%s)%s", "TOTAL(%s)%s", x, filter);
          case 4 -> Term.of("AVG(%s)%s", x, filter);
          case 5 -> Term.of("VAR_POP(%s)%s", variance, x, filter);
          case 6 -> Term.of("STDDEV_POP(%s)%s", "SQRT(ABS(" + variance + "))", x, filter);
          case 7 -> Term.of("MEDIAN(%s)%s", "GROUP_CONCAT(%s)%s", x, filter);
          default ->
              Term.of(
                  "PERCENTILE_CONT(" + fraction + ") WITHIN GROUP (ORDER BY %s)%s",
                  "GROUP_CONCAT(%s)%s",
                  x,
                  filter);
        };
    return new Call(term, fraction);
  }

  private Term number(int depth) {
    int below = depth - 1;
    return switch (depth <= 0 ? random.nextInt(3) : random.nextInt(17)) {
      case 0 -> Term.of("x");
      case 1 -> Term.of("y");
      case 2 -> Term.of("(" + quarters(-3, 6) + ")");
      case 3, 4 -> Term.of("(%s " + pick("+", "-", "*") + " %s)", number(below), number(below));
      case 5 -> Term.of("(%s - %s * %s - y / 2.0)", number(below), number(0), number(0));
      case 6 -> Term.of("(%s / " + pick("4.0", "-2.0") + ")", number(below));
      case 7 ->
          Term.of(
              "LEAST(GREATEST(%s / CASE WHEN %s THEN 0 ELSE 2 END, -5), 5)",
              "MIN(MAX(%s / CASE WHEN %s THEN 0.0 ELSE 2.0 END, -5.0), 5.0)",
              number(below),
              condition(below));
      case 8, 9 ->
          Term.of(pick("ABS(%s)", "FLOOR(%s)", "CEILING(%s)", "ROUND(%s)", "(-%s)"), number(below));
      case 10 -> Term.of("LEAST(%s, %s)", "MIN(%s, %s)", number(below), number(below));
      case 11 -> Term.of("GREATEST(%s, %s)", "MAX(%s, %s)", number(below), number(below));
      case 12 -> Term.of(pick("COALESCE", "NULLIF") + "(%s, %s)", number(below), number(below));
      case 13 ->
          Term.of(
              "CASE WHEN %s THEN %s " + pick("ELSE %s END", "END"),
              condition(below),
              number(below),
              number(below));
      case 14 ->
          Term.of(
              "CASE %s WHEN 'a' THEN %s WHEN 'b' THEN NULL ELSE 2.0 END",
              text(below), number(below));
      case 15 -> Term.of("(%s - %s)", date(), date());
      default ->
          switch (random.nextInt(3)) {
            case 0 -> Term.of("EXTRACT(MONTH FROM %s)", field("m"), date());
            case 1 -> Term.of("EXTRACT(DAY FROM %s)", field("d"), date());
            default ->
                Term.of("EXTRACT(QUARTER FROM %s)", "((" + field("m") + " + 2) / 3)", date());
          };
    };
  }

  private Term condition(int depth) {
    int below = depth - 1;
    String not = pick("", "NOT ");
    String compare = "%s " + pick("=", "<>", "!=", "<", "<=", ">", ">=") + " %s";
    return switch (depth <= 0 ? random.nextInt(9) : random.nextInt(14)) {
      case 0 -> Term.of(pick("b", "b = FALSE", "b IS " + not + "TRUE", "b IS " + not + "FALSE"));
      case 1 -> Term.of(compare, number(below), number(below));
      case 2 -> Term.of(compare, Term.of("w"), Term.of("" + quarters(-11, 11)));
      case 3 -> Term.of(compare, text(below), text(below));
      case 4 -> Term.of(compare, date(), date());
      case 5 -> Term.of("%s " + not + "BETWEEN %s AND %s", number(below), number(0), number(0));
      case 6 -> Term.of("%s " + not + "IN (1, 2.5, " + pick("y", "NULL", "8") + ")", number(below));
      case 7 -> Term.of("%s " + not + "IN ('a', 'c')", text(below));
      case 8 -> Term.of("%s IS " + not + "NULL", random.nextBoolean() ? number(below) : date());
      case 9 -> Term.of(pick("NOT %s", "NOT (%s)"), condition(below));
      // With no brackets, so that the two parsers must agree on precedence.
      case 10, 11 -> Term.of("%s " + pick("AND", "OR") + " %s", condition(below), condition(below));
      default -> Term.of("(%s OR %s) AND %s", condition(below), condition(below), condition(0));
    };
  }

  private Term text(int depth) {
    return depth <= 0 || random.nextBoolean()
        ? Term.of(pick("t", "t", "'b'"))
        : Term.of("CASE WHEN %s THEN COALESCE(t, 'it''s') ELSE 'a' END", condition(depth - 1));
  }

  private Term date() {
    LocalDate day = day();
    return random.nextInt(3) == 0
        ? Term.of("DATE '" + day + "'", "" + day.toEpochDay())
        : Term.of(pick("d", "d", "(d + 30)", "(d - 1)"));
  }

  private LocalDate day() {
    return FIRST_DAY.plusDays(random.nextInt(DAYS + 1));
  }

  /** Either end comes up often, since a neighbour does most harm there. */
  private double quarters(int from, int to) {
    return Math.max(from, Math.min(to, from + (random.nextInt(4 * (to - from) + 17) - 8) / 4.0));
  }

  private Object orGap(Object cell) {
    return random.nextInt(6) == 0 ? null : cell;
  }

  private static String field(String letter) {
    return "CAST(STRFTIME('%%" + letter + "', %s * 86400, 'unixepoch') AS INTEGER)";
  }

  private static ColumnSchema column(String name, Column.Type type, boolean gaps) {
    return ColumnSchema.of(new Column(name, type, gaps));
  }
}
