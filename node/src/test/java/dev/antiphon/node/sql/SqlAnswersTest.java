package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.totals.internal.Part;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Queries as analysts write them, with the answers that their totals give before noise. */
class SqlAnswersTest {
  private static final List<NamedRow> STAYS =
      table(
          """
    who,age,prior,No.,No,a.b.c.d,came,arrived,left_at,dx,cost,score
    a,34,80,1,7,2,2030-12-30,2031-05-04 08:10:00,2031-05-04 09:40:00,E11.9,4,1
    a,47,80,1,7,2,2031-01-05,2031-05-04 13:00:00,2031-05-04 19:00:00,E10.1,4,1
    a,68,80,1,7,2,2031-02-11,2031-05-04T23:50:00,2031-05-05 00:20:00,I21.0,4,2
    b,71,80,1,7,2,2031-03-01,2031-05-05 07:00:00,2031-05-05 11:00:00,E11.2,1,V10
    c,104,80,1,7,2,2031-03-09,2031-05-05 15:00:00,2031-05-05 15:45:00,J18.9,30,
    c,45,80,1,7,2,2031-06-01,2031-05-06 10:00:00,2031-05-06 12:00:00,I50.9,,
    """);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      prior - age > 30                                       | 3
      "No." = 1 AND No = 7 AND data."a.b.c.d" = 2            | 6
      cost > '10'                                            | 1
      cost BETWEEN '2' AND '10' OR cost = '30'               | 4
      came >= '2031-2-1'                                     | 4
      came >= '2031/02/01'                                   | 4
      arrived >= '2031-05-04T12:00:00'                       | 5
      left_at > arrived + INTERVAL '2' HOUR                  | 2
      left_at - arrived BETWEEN INTERVAL '45 minutes' AND INTERVAL 2 HOUR | 3
      left_at > arrived AND EXTRACT(HOUR FROM arrived) < 24 AND arrived >= DATE '2031-01-01' | 6
      CAST(arrived AS DATE) = '2031-05-04' AND HOUR(arrived) > 8 | 2
      EXTRACT(EPOCH FROM left_at - arrived) / 60 = 30        | 1
      CAST(age > 50 AS INT) + CAST(dx LIKE 'E%' OR (age > 100) AS INT) = 2 | 2
      age % 2 = 0                                            | 3
      dx LIKE 'E11%'                                         | 2
      dx NOT LIKE '%1._'                                     | 3
      dx LIKE '%1%9' AND came LIKE '2031-%'                  | 1
      LOWER(dx) = 'e11.9'                                    | 1
      SUBSTR(dx, 1, 3) = 'E11'                               | 2
      LEFT(dx, 1) = 'I'                                      | 2
      CAST(SUBSTRING(dx, 2) AS NUMERIC) BETWEEN 11 AND 18.9  | 3
      date_trunc('month', came) = DATE '2031-03-01'          | 2
      came < DATE '2031-01-01' + INTERVAL '2' MONTH          | 3
      came = DATE '2031-05-31' - INTERVAL '3' MONTH + 1      | 1
      EXTRACT(DOW FROM came) = 0                             | 3
      came >= TIMESTAMP '2031-03-01 12:00:00'                | 2
      came <= date_sub(DATE '2031-03-03', INTERVAL 2 DAY)    | 4
      """)
  void aConditionHoldsInSoManyRows(String condition, String rows) {
    assertThat(answer(query("SELECT COUNT(*) FROM data WHERE " + condition))).isEqualTo(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      SELECT CAST(SUM(age) AS FLOAT) / COUNT(*), ROUND(AVG(age)::numeric, 1), AVG(IFNULL(age, 1)) FROM data | 61.5 61.5 61.5
      SELECT STDDEV(age), VARIANCE(age), VAR(age), SQRT(VAR_POP(age)) FROM data | 25.21 635.5 635.5 23.01
      SELECT CORR(age, 200 - 2 * age), COVAR_POP(age, age), COVAR_SAMP(age, LEAST(GREATEST(cost, 0), 30)) FROM data | -1 529.58 250.15
      SELECT AVG(LN(age)), AVG(POWER(age, 2)), AVG(age > 50), SUM(age), SUM(age) FROM data | 4.05 4311.83 0.5 369 369
      SELECT TOP 1 COUNT(*), PERCENTILE_CONT(age, 0.5) - MEDIAN(age) FROM data | 6 0
      WITH o AS (SELECT * FROM data WHERE age > 50) SELECT COUNT(*) FROM o | 3
      WITH o (years) AS (SELECT age FROM data), p AS (SELECT * FROM o WHERE years > 50) SELECT AVG(q.years) FROM p q | 81
      SELECT age > 50, COUNT(*), AVG(age) FROM data GROUP BY ROLLUP(age > 50) | false 3 42; true 3 81; null 6 61.5
      SELECT age > 50, age > 70, GROUPING(age > 70), COUNT(*) FROM data GROUP BY 1, 2 WITH ROLLUP HAVING COUNT(*) > 1 | false false 0 3; false null 1 3; true true 0 2; true null 1 3; null null 1 6
      SELECT age > 50, COUNT(*) FROM data GROUP BY 1 ORDER BY 1 LIMIT 1 OFFSET 1 | true 3
      SELECT age > 40, COUNT(*) FROM data GROUP BY 1 ORDER BY 2 DESC OFFSET 1 ROWS FETCH NEXT 5 ROWS ONLY | false 1
      SELECT age > 40, 100.0 * COUNT(*) / SUM(COUNT(*)) OVER () FROM data GROUP BY 1 LIMIT 1, 1 | true 83.33
      SELECT age % 3, COUNT(*) FROM data GROUP BY 1 | 0 1; 1 1; 2 4
      SELECT LEFT(dx, 1), COUNT(*) FROM data WHERE LEFT(dx, 1) IN ('I', 'E') GROUP BY 1 | I 2; E 3
      """)
  void aQueryHasThisAnswer(String text, String table) {
    assertThat(answer(query(text))).isEqualTo(table);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      SELECT AVG(cost) FROM (SELECT who, SUM(cost) AS cost FROM data GROUP BY who) p | 11
      SELECT COUNT(*) FROM (SELECT who FROM data GROUP BY who HAVING COUNT(*) >= 2) | 2
      SELECT COUNT(DISTINCT p) FROM (SELECT DISTINCT who AS p FROM data WHERE dx LIKE 'E%') | 2
      SELECT LEAST(n, 2), COUNT(*) FROM (SELECT COUNT(*) n FROM data GROUP BY who) GROUP BY 1 | 1 1; 2 2
      SELECT AVG(LEAST(GREATEST(b - a, 0), 99)) FROM (SELECT MIN(came) a, MAX(came) b FROM data GROUP BY who) WHERE a > '2000-01-01' | 42.33
      SELECT old, AVG(age) FROM (SELECT MAX(age > 70) old, MIN(age) age FROM data GROUP BY who) GROUP BY 1 | false 34; true 58
      SELECT SUM(cost) FROM (SELECT SUM(cost * 1e49 * 1e49 * 9) / 1e49 / 1e49 AS cost FROM data GROUP BY who) | 9
      WITH v AS (SELECT who, cost FROM data WHERE age > 40), p AS (SELECT who, SUM(cost) cost FROM v GROUP BY 1) SELECT SUM(cost) FROM p WHERE cost < 20 | 9
      """)
  void eachPersonMakesOneRowOfAllTheirRows(String text, String table) {
    assertThat(answer(query(text).withBounds("cost", "0", "20").withPerson("who", 1)))
        .isEqualTo(table);
  }

  @Test
  void onePersonIsOneStepWhateverTheLimitOnRows() {
    Query query =
        query("SELECT n, COUNT(*) FROM (SELECT COUNT(*) n FROM data GROUP BY who) GROUP BY n")
            .withBounds("n", "1", "3")
            .withPerson("who", 50)
            .compile();

    assertThat(StatisticCompiler.compile(query.statistic()).program().parts())
        .extracting(Part::steps)
        .containsExactly(1);
  }

  @Test
  void aPersonsRowsAreAddedUpAcrossBlocks() {
    List<NamedRow> rows =
        IntStream.range(0, 1500).mapToObj(i -> NamedRow.of("who", i % 3, "x", i)).toList();
    SqlQuery sql =
        query(
                "SELECT SUM(n), SUM(least) FROM (SELECT COUNT(*) n, MIN(x) least FROM data GROUP BY who)")
            .withBounds("n", "0", "600")
            .withBounds("least", "0", "9")
            .withPerson("who", 1);

    assertThat(answer(sql, rows)).isEqualTo("1500 3");
  }

  @Test
  void aPersonCountsInEachOfTheirGroupsUpToTheLimit() {
    List<NamedRow> rows =
        IntStream.range(0, 1000)
            .mapToObj(i -> NamedRow.of("who", i % 10, "kind", i < 10 ? "ward" : "clinic"))
            .toList();
    SqlQuery byKind =
        query("SELECT kind, COUNT(DISTINCT who) FROM data GROUP BY 1")
            .withKeys("kind", List.of("clinic", "ward"));
    SqlQuery all =
        query("SELECT SUM(COUNT(DISTINCT who)) OVER () FROM data GROUP BY kind")
            .withKeys("kind", List.of("clinic", "ward"));

    assertThat(answer(byKind.withPerson("who", 2), rows)).isEqualTo("clinic 10; ward 10");
    assertThat(answer(all.withPerson("who", 1), rows)).isEqualTo("10; 10");
    assertThat(
            answer(
                query("SELECT COUNT(DISTINCT who) FILTER (WHERE kind = 'ward') FROM data")
                    .withPerson("who", 1),
                rows))
        .isEqualTo("10");
  }

  @Test
  void keysAndBoundsMayBeGivenByAnAlias() {
    assertThat(
            answer(
                query("SELECT EXTRACT(YEAR FROM came) AS y, COUNT(*) FROM data GROUP BY y")
                    .withKeys("y", List.of("2030", "2031"))))
        .isEqualTo("2030 1; 2031 5");
    assertThat(
            answer(
                query(
                        "SELECT SUM(r), COUNT(*) FILTER (WHERE r > 50) FROM (SELECT age / cost AS r FROM data)")
                    .withBounds("r", "0", "10")))
        .isEqualTo("41.97 1");
    assertThat(
            answer(
                query(
                        "SELECT last, COUNT(*) FROM (SELECT MAX(dx) AS last FROM data GROUP BY who) GROUP BY 1")
                    .withKeys("last", List.of("J18.9", "I21.0", "E11.9"))
                    .withPerson("who", 1)))
        .isEqualTo("J18.9 1; I21.0 1; E11.9 0");
  }

  @Test
  void numbersAsKeysLeaveOtherCodesOutAndNullMayBeAKey() {
    SqlQuery sql =
        query("SELECT score, COUNT(*) FROM data GROUP BY score")
            .withKeys("score", List.of("2", "1"));

    assertThat(answer(sql.withOtherCodes())).isEqualTo("2 1; 1 2");
    assertThat(answer(SqlQuery.fromJson(sql.withNullKeys().toJson()).withOtherCodes()))
        .isEqualTo("2 1; 1 2; null 3");
  }

  @Test
  void theBoundsOfATimestampIncludeTheirLastDay() {
    SqlQuery hours =
        query("SELECT DATE_TRUNC('hour', arrived), COUNT(*) n FROM data GROUP BY 1 HAVING n > 0")
            .withBounds("arrived", "2031-05-05", "2031-05-06");

    assertThat(answer(hours))
        .isEqualTo("2031-05-05 07:00:00 1; 2031-05-05 15:00:00 1; 2031-05-06 10:00:00 1");
  }

  @Test
  void aNoteSaysWhereADeclarationHidesPartOfACell() {
    Schema schema =
        Schema.of(List.of(ColumnSchema.of(new Column("arrived", Column.Type.DATE, true))));
    SqlQuery sql =
        query(
                "SELECT COUNT(last) FROM (SELECT MAX(dx) last FROM data WHERE HOUR(arrived) = 0 GROUP BY who)")
            .withSchema(schema)
            .withKeys("dx", List.of("E11.9"))
            .withPerson("who", 1);

    assertThat(answer(sql)).isEqualTo("1");
    assertThat(ExactAnswer.of((Select) sql.compile().statistic(), STAYS).notes())
        .anyMatch(note -> note.startsWith("arrived is a date"))
        .anyMatch(note -> note.startsWith("MAX(dx) passes over"));
  }

  @Test
  void aSchemaLowersTheLengthThatIsSearched() {
    Schema schema =
        Schema.of(
            List.of(ColumnSchema.of(new Column("dx", Column.Type.TEXT, true)).withMaxLength(2)));
    SqlQuery sql =
        SqlQuery.fromJson(
            query("SELECT COUNT(*) FROM data WHERE dx LIKE '%9%' OR dx LIKE '%5%'")
                .withSchema(schema)
                .toJson());

    assertThat(answer(sql)).isEqualTo("1");
    assertThat(ExactAnswer.of((Select) sql.compile().statistic(), STAYS).notes())
        .contains("LIKE searches only the first 2 characters of dx.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      COUNT(*) FROM data GROUP BY FLOOR(age / 30) * 30       | FLOOR(age / 30) * 30 is NULL or outside its keys
      COUNT(*) FROM data WHERE age / 10 = 4                  | In age / 10, / does not round down
      COUNT(*) FROM data WHERE CAST(age AS INT) = 4          | rounds to the nearest
      COUNT(*) FROM data WHERE dx > '007'                    | compares text
      COUNT(*) FROM data WHERE dx LIKE '%1%'                 | first 1,000 characters of dx
      COUNT(*) FROM data WHERE dx LIKE 'E%%9'                |
      SUM(age) / COUNT(*) FROM data WHERE FLOOR(age / 10) = 4 AND age / 2.5 > 1 |
      """)
  void aNoteSaysWhatAReaderWouldNotExpect(String rest, String note) {
    List<String> notes =
        ExactAnswer.of((Select) query("SELECT " + rest).compile().statistic(), STAYS)
            .notes()
            .stream()
            .filter(one -> !one.contains("told from zero"))
            .toList();

    assertThat(notes).hasSize(note == null ? 0 : 1).allMatch(one -> one.contains(note));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      COUNT(*) FROM data WHERE came >= '01/02/2031'                          | --dates
      COUNT(*) FROM data WHERE came < '14 Jan 2031'                          | DATE '2024-12-31'
      COUNT(*) FROM data WHERE cost > '1,000'                                | no comma
      COUNT(*) FROM data WHERE left_at - arrived > 2 AND HOUR(arrived) = 1   | EXTRACT(EPOCH FROM b - a)
      COUNT(*) FROM (SELECT who FROM data GROUP BY who, dx)                  | only by the person column
      COUNT(*) FROM (SELECT dx FROM data GROUP BY dx)                        | which is who
      COUNT(*) FROM (SELECT who, dx FROM data GROUP BY who)                  | MIN(dx) or MAX(dx)
      COUNT(*) FROM (SELECT MEDIAN(age) FROM data GROUP BY who)              | over the rows of one person
      COUNT(*) FROM (SELECT MAX(age) FROM data)                              | does not GROUP BY the person
      COUNT(*) FROM (SELECT * FROM data LIMIT 5)                             | put them in the outer query
      SUM(t) FROM (SELECT SUM(age) t FROM data GROUP BY who)                 | declare the bounds of t
      SUM(age) FROM (SELECT who FROM data)                                   | the subquery has no column age
      COUNT(DISTINCT who) FROM data GROUP BY ROLLUP(age > 1)                 | cannot add up people
      COUNT(*) FROM (WITH o AS (SELECT * FROM data) SELECT * FROM data)      | nothing reads this subquery
      """)
  void aRefusalNamesTheWayOut(String rest, String wayOut) {
    assertThatThrownBy(() -> query("SELECT " + rest).withPerson("who", 2).compile())
        .hasMessageStartingWith("in the query, line 1")
        .hasMessageContaining(wayOut);
  }

  private static SqlQuery query(String text) {
    SqlQuery sql = SqlQuery.of(text, Epsilon.of(1));
    return text.contains("age") ? sql.withBounds("age", "1", "110") : sql;
  }

  private static String answer(SqlQuery sql) {
    return answer(sql, STAYS);
  }

  /** Numbers are rounded to two places. */
  private static String answer(SqlQuery sql, List<NamedRow> rows) {
    return ExactAnswer.of((Select) sql.compile().statistic(), rows).table().stream()
        .map(
            line ->
                line.stream()
                    .map(
                        cell ->
                            cell.value() instanceof BigDecimal number
                                ? number
                                    .setScale(2, RoundingMode.HALF_UP)
                                    .stripTrailingZeros()
                                    .toPlainString()
                                : "" + cell.value())
                    .collect(Collectors.joining(" ")))
        .collect(Collectors.joining("; "));
  }

  private static List<NamedRow> table(String csv) {
    List<String[]> lines = csv.lines().map(line -> line.split(",")).toList();
    return lines.stream()
        .skip(1)
        .map(
            cells ->
                new NamedRow(
                    IntStream.range(0, cells.length)
                        .filter(i -> !cells[i].isEmpty())
                        .boxed()
                        .collect(Collectors.toMap(i -> lines.get(0)[i], i -> cells[i]))))
        .toList();
  }
}
