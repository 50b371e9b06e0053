package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the text of a query means. */
class SqlLanguageTest {
  private static final Epsilon ONE = Epsilon.of(1);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      select count(*) from DATA;                                     | SELECT COUNT(*) FROM data
      SELECT SUM((d.x + 1)) total FROM data d -- all of it           | SELECT SUM(x + 1) AS total FROM data
      SELECT COUNT(ALL `a b`) /* gaps */ FROM data                   | SELECT COUNT("a b") FROM data
      SELECT CEIL(X) AS c, COUNT(*) FROM data GROUP BY c             | SELECT CEILING(X) AS c, COUNT(*) FROM data GROUP BY CEILING(X)
      SELECT x > 1 big, COUNT(*) n FROM data GROUP BY 1 HAVING n > 2 | SELECT x > 1 AS big, COUNT(*) AS n FROM data GROUP BY x > 1 HAVING COUNT(*) > 2
      SELECT ALL COUNT(*) 'n' FROM "data" WHERE x >= 007 AND x != 1.50 AND x < 1E1 ORDER BY 1 ASC NULLS LAST | SELECT COUNT(*) AS n FROM data WHERE x >= 7 AND x <> 1.5 AND x < 10 ORDER BY COUNT(*)
          SELECT COUNT(*) FROM data WHERE year = 1 AND day = 2           | SELECT COUNT(*) FROM data WHERE year = 1 AND day = 2
      SELECT COUNT(*) FROM data WHERE d >= '2024-02-29'              | SELECT COUNT(*) FROM data WHERE d >= DATE '2024-02-29'
      SELECT COUNT(*) FROM data WHERE t = 'it''s; -- // x'           | SELECT COUNT(*) FROM data WHERE t = 'it''s; -- // x'
      SELECT PERCENTILE_CONT(0.1) WITHIN GROUP (ORDER BY x DESC) FILTER (WHERE b) FROM data | SELECT PERCENTILE_CONT(0.9) WITHIN GROUP (ORDER BY x) FILTER (WHERE b) FROM data
      """)
  void eachSpellingHasItsPlainForm(String typed, String plain) {
    assertThat(compile(typed).statistic()).hasToString(plain);
  }

  @Test
  void anAliasWithNoNameIsRefused() {
    assertThatThrownBy(() -> compile("SELECT COUNT(*) AS (x) FROM data"))
        .hasMessageContaining("AS takes one name");
  }

  @Test
  void noLineEndsAQueryEarly() {
    for (String end : List.of("\n", "\r\n")) {
      assertThat(
              compile(
                      "\n\n\nSELECT COUNT(*) FROM data\ngo\n\n\nWHERE x\n/\n2 > 3\n\n\n"
                          .replace("\n", end))
                  .statistic())
          .hasToString("SELECT COUNT(*) FROM data WHERE x / 2 > 3");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "WHERE x // 2 > 3",
        "WHERE x > 3 // 2",
        "WHERE x = y(+)",
        "WHERE PRIOR x = y",
        "WHERE x GLOBAL IN (1)",
        "WHERE x[1] = 2",
        "WHERE x IN ()",
        "WHERE x BETWEEN SYMMETRIC 2 AND 1",
        "WHERE d > DATE '2024-01-01 10:00'",
        "WHERE d > CAST('2024-01-02' AS DATE FORMAT 'YYYY-DD-MM')",
        "WHERE x > 3 and more words",
        "WHERE t = 'a' COLLATE nocase",
        "ORDER BY 1 WITH ROLLUP",
        "LIMIT 1 LIMIT 2",
        "ORDER BY 1 LIMIT 1 ORDER BY 1 DESC",
        "HAVING COUNT(*) > 1 GROUP BY x > 1 HAVING COUNT(*) > 2",
        "FOR UPDATE",
        "TABLESAMPLE SYSTEM (10)",
        "AS d (a, b)",
        "; DROP TABLE data",
        "UNION SELECT 1",
        "HAVING COUNT(x IGNORE NULLS) > 0",
        "HAVING SUM(DISTINCT x) > 0",
        "HAVING COUNT(*) OVER () > 0",
        "HAVING ABS((1, 2)) > 0",
        "HAVING LEAST((1, 2)) > 0",
        "HAVING COUNT(UNIQUE x) FILTER (WHERE b) > 0",
        "HAVING SUM(x).a FILTER (WHERE b) > 0",
        "HAVING SUM(x ORDER BY y) > 0",
        "HAVING SUM(x, y) FILTER (WHERE b) > 0",
        "HAVING COUNT(*)(x) > 0",
        "GROUP BY x > 1 ORDER BY 1 WITH FILL",
        "GROUP BY x > 1 DESC",
        "GROUP BY CUBE(x > 1, x > 2)",
        "GROUP BY GROUPING SETS ((x > 1), ())",
        "GROUP BY ROLLUP(x > 1), x > 2",
        "GROUP BY ROLLUP((x > 1, x > 2))",
        "ORDER BY SUM(COUNT(*)) OVER (ORDER BY 1)",
        "ORDER BY SUM(COUNT(*)) OVER (ROWS 1 PRECEDING)",
        "HAVING SUM(COUNT(*)) OVER () > 0",
        "FETCH FIRST 1 ROWS WITH TIES",
        "FETCH FIRST 10 PERCENT ROWS ONLY",
        "LIMIT 1 FETCH FIRST 2 ROWS ONLY",
        "LIMIT 1 BY x",
        "WHERE t LIKE BINARY 'a%'",
        "WHERE t LIKE 'a\\_b'",
        "WHERE t LIKE u",
        "WHERE TRIM() = t",
        "HAVING COUNT(()) OVER () > 0",
        "WHERE t REGEXP 'a'",
        "WHERE TRIM(LEADING '0' FROM t) = '7'",
        "WHERE SUBSTR(t, 0, 2) = 'a'",
        "WHERE TRY_CAST(t AS INT) = 1",
        "WHERE CAST(x AS INT UNSIGNED) = 1",
        "WHERE CAST(t AS VARCHAR(2)) = 'a'",
        "WHERE CAST(x AS INT[]) = 1",
        "WHERE LOG(x) > 1",
        "WHERE d + INTERVAL '1.5' DAY > e",
        "WHERE d + INTERVAL '1' YEAR TO MONTH > e",
        "WHERE d - e > INTERVAL '1' MONTH",
        "WHERE d AT TIME ZONE 'UTC' > e",
        "WHERE public.data.x > 1",
        "WHERE t = E'a'"
      })
  void whatWouldBeIgnoredIsRefusedAtItsPlace(String rest) {
    assertThatThrownBy(() -> compile("SELECT COUNT(*) FROM data " + rest))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("in the query, line 1, column ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      SUM(2 * x - 1) FROM data                                | [-1, 19]
      SUM(x) FROM data WHERE x BETWEEN 3 AND 50               | [3, 10]
      SUM(y) FROM data WHERE y >= -2 AND 7 > y                | [-2, 7]
      SUM(y) FILTER (WHERE y IN (4, 9)) FROM data             | [4, 9]
      SUM(CASE WHEN y > 0 THEN 5 ELSE -x END) FROM data       | [-10, 5]
      SUM(LEAST(GREATEST(1 / y, 1), 3)) FROM data             | [1, 3]
      """)
  void boundsComeFromTheQueryAndCarryThroughExpressions(String rest, String bounds) {
    assertThat(Explanation.of(compile("SELECT " + rest), 2, 1, 1).parts())
        .singleElement()
        .satisfies(part -> assertThat(part.name()).contains(" in " + bounds));
  }

  @Test
  void aFilterThatLeavesOnePointOfTheBoundsStillClampsToIt() {
    Query query =
        SqlQuery.of("SELECT SUM(x) FROM data WHERE x < 3", ONE)
            .withBounds("x", "8", "10")
            .compile();
    assertThat(NamedRow.totals(query.statistic(), List.of(NamedRow.of("x", 2), NamedRow.of())))
        .containsExactly(Grid.POINTS);
  }

  @Test
  void aSumAndACountComeFreeWithTheirMeanAndQuantilesShareATree() {
    Query query =
        compile(
            "SELECT SUM(x), COUNT(x), AVG(x), VAR_POP(x), STDDEV_POP(x), MEDIAN(x), PERCENTILE_CONT(0.9) WITHIN GROUP (ORDER BY x) FROM data");
    Explanation explanation = Explanation.of(query, 3, 2, 1000);
    assertThat(explanation.parts())
        .extracting(PartSummary::noise)
        .containsExactly("geometric", "staircase", "hourglass");
    assertThat(explanation.certifiedEpsilon()).isBetween(0.999, 1.0);
  }

  @Test
  void whatTheAnalystDeclaresComesBeforeThePoliciesAndSurvivesJson() {
    ColumnSchema x = ColumnSchema.of(new Column("x", Column.Type.NUMBER, false));
    ColumnSchema t = ColumnSchema.of(new Column("t", Column.Type.TEXT, false));
    Schema offered =
        Schema.of(
            List.of(
                x.withBounds("0", "99"),
                t.withKeys(List.of("a")),
                ColumnSchema.of(new Column("id", Column.Type.TEXT, false))));
    SqlQuery sql =
        SqlQuery.of("SELECT t, MEDIAN(x) FROM data GROUP BY t", Epsilon.of("0.3"))
            .withSchema(Schema.of(List.of(x.withBounds("0", "0.5"), t.withKeys(List.of("b")))))
            .withKeys("T", List.of("c", "007"))
            .withPerson("id", 4)
            .withQuantileBins(16)
            .withExactCase()
            .withMechanism(Mechanism.rotated())
            .withLoss(Loss.absolute());
    Query query = sql.compile(offered);
    assertThat(((Select) query.statistic()).schema())
        .contains(x.withBounds("0", "0.5"), t.withKeys(List.of("c", "007")));
    assertThat(SqlQuery.fromJson(sql.toJson()).compile(offered)).isEqualTo(query);
    assertThatThrownBy(() -> sql.withBounds("z", "0", "1").compile(offered))
        .hasMessageContaining("given for z");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "max_rows": 1                      | no field "max_rows"
      "person": "id"                     | "maxRows" must be a whole number
      "bounds": {"x": [0, 1]}            | an object with min and max
      "keys": {"x": [null]}              | an array of values
      "schema": [{"name": "x"}]          | name, type, gaps, keys
      "epsilon": 2                       | repeats a field
      """)
  void jsonIsReadStrictly(String field, String complaint) {
    assertThatThrownBy(
            () ->
                SqlQuery.fromJson(
                    "{\"sql\": \"SELECT COUNT(*) FROM data\", \"epsilon\": 1, " + field + "}"))
        .hasMessageContaining(complaint);
  }

  private static Query compile(String text) {
    return SqlQuery.of(text, ONE).withBounds("x", "0", "10").compile();
  }
}
