package dev.antiphon.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * {@code antiphon sql}. Every step of noise has an epsilon of 7.5 or more, so it exceeds three
 * sensitivities with a probability under 1e-9.
 */
class SqlCommandTest {
  private static final String BY_WARD =
      "SELECT ward, COUNT(*) AS n, AVG(age) AS age FROM data WHERE age >= 25 GROUP BY ward";
  private static final String FLAGS = "--keys ward=east,west,=1+1 --bounds age=0:80 --epsilon 30";

  @TempDir static Path folder;
  private static Path file;

  @BeforeAll
  static void write() throws IOException {
    file =
        Files.writeString(
            folder.resolve("in.csv"),
            IntStream.range(0, 300)
                .mapToObj(
                    i ->
                        "a%1$d,40,east\na%1$d,200,East\na%1$d,20,east\nb%1$d,30,west\nc%1$d,,west\nd%1$d,50,north\n"
                            .formatted(i))
                .collect(Collectors.joining("", "id,age,ward\n", "")));
  }

  @Test
  void jsonHasTheTableItsIntervalsAndTheUsualFields() throws IOException {
    JsonNode json = sql(BY_WARD, FLAGS + " --json").json();
    assertThat(json.get("columns")).map(JsonNode::asText).containsExactly("ward", "n", "age");
    assertThat(json.get("table").findValuesAsText("ward")).containsExactly("east", "west", "=1+1");
    assertThat(json.at("/table/0/n").asDouble()).isCloseTo(600, within(3.0));
    assertThat(json.at("/table/0/age").asDouble()).isCloseTo(60, within(1.0));
    assertThat(json.at("/table/1/age").asDouble())
        .isBetween(
            json.at("/intervals95/1/age/0").asDouble(), json.at("/intervals95/1/age/1").asDouble());
    assertThat(json.get("rows").asInt()).isEqualTo(1800);
    assertThat(json.get("parts").findValuesAsText("noise")).containsExactly("hourglass");
    assertThat(json.get("certifiedEpsilon").asDouble()).isBetween(29.9, 30.0);
  }

  @Test
  void thePageHasIntervalsPartsAndTheGuaranteeAndSaysWhichGroupMayBeEmpty() {
    assertThat(sql("SELECT ward, SUM(age), COUNT(age) FROM data GROUP BY 1", FLAGS).text())
        .contains("95% interval", "Part 2", "epsilon 15 in 2 steps", "Guarantee");
    // With one part, the noisy count of an empty group is above 0 with a chance of 3e-7.
    assertThat(
            sql("SELECT ward, COUNT(*) AS n FROM data GROUP BY 1", FLAGS)
                .text()
                .replaceAll("\\s+", " "))
        .contains("cannot be told from zero for n where ward = =1+1");
  }

  @Test
  void havingOrderAndLimitWorkOnTheNoisyTable() {
    String query =
        "SELECT ward FROM data WHERE ward IN ('north', 'west', 'east', 'none') GROUP BY 1 HAVING COUNT(*) > 9 ORDER BY ";
    assertThat(sql(query + "COUNT(*) DESC LIMIT 2", "--epsilon 30 --csv").text())
        .isEqualTo("ward\neast\nwest\n");
    assertThat(sql(query + "NULLIF(ward, 'north') NULLS FIRST", "--epsilon 30 --csv").text())
        .isEqualTo("ward\nnorth\neast\nwest\n");
  }

  @Test
  void exactCaseTellsKeysAndValuesApart() {
    String query = "SELECT ward, ROUND(COUNT(*), -2) AS n FROM data GROUP BY 1";
    assertThat(sql(query, "--keys ward=east,East --exact-case --epsilon 30 --csv").text())
        .isEqualTo("ward,n\neast,600\nEast,300\n");
    assertThat(
            sql(
                    query.replace("GROUP", "WHERE ward IN ('east', 'East') GROUP"),
                    "--exact-case --epsilon 30 --csv")
                .text())
        .isEqualTo("ward,n\neast,600\nEast,300\n");
  }

  @Test
  void csvKeepsTextAsTextAndNeverReplacesTheData() throws IOException {
    Path out = folder.resolve("out.csv");
    String query = "SELECT ward, -1 AS \"@n\" FROM data GROUP BY ward ORDER BY COUNT(*)";
    assertThat(sql(query, FLAGS + " --csv " + out).text()).contains("Guarantee");
    assertThat(Files.readString(out)).isEqualTo("ward,'@n\n'=1+1,-1\nwest,-1\neast,-1\n");
    sql(query, FLAGS + " --csv " + file).assertRefused("is the data");
  }

  @Test
  void explainReadsNoRowAndASchemaStandsInForTheFlags() throws IOException {
    Path broken = Files.writeString(folder.resolve("broken.csv"), "id,age,ward\na,old,east\n");
    Path schema =
        Files.writeString(
            folder.resolve("schema.conf"),
            """
        columns = [
          { name = age, type = number, gaps = true, min = 0, max = 80 }
          { name = ward, type = text, gaps = true, keys = [east, west, "=1+1"] }
        ]""");
    JsonNode explained =
        Run.of("sql %s %s --schema %s --epsilon 30 --explain --json", broken, BY_WARD, schema)
            .json();
    assertThat(explained.get("parts"))
        .isEqualTo(sql(BY_WARD, FLAGS + " --json").json().get("parts"));
    assertThat(explained.has("table")).isFalse();
  }

  @Test
  void aPersonsRowsAreLimitedAndNoRowCountIsShown() throws IOException {
    String query = "SELECT COUNT(*) AS n, COUNT(DISTINCT id) AS people FROM data";
    String flags = "--person id --max-rows 2 --epsilon 30 --users 7";
    JsonNode json = sql(query, flags + " --json").json();
    assertThat(json.at("/table/0/n").asDouble()).isCloseTo(1500, within(3.0));
    assertThat(json.at("/table/0/people").asDouble()).isCloseTo(1200, within(3.0));
    assertThat(json.has("rows")).isFalse();
    assertThat(sql(query, flags).text()).contains("each person").doesNotContain("1,800", "1800");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      SELECT COUNT(*) FROM data JOIN b ON 1 = 1           | 27 | join the tables before
      SELECT COUNT(*) FROM data, b                        | 26 | join the tables before
      SELECT COUNT(*) FROM data WHERE age > (SELECT 1)    | 40 | ask for its value first
      SELECT COUNT(*) FROM people                         | 22 | write FROM data
      SELECT MIN(age) FROM data                           |  8 | PERCENTILE_CONT(0.01)
      SELECT 1 + MAX(age) FROM data                       | 12 | PERCENTILE_CONT(0.99)
      SELECT COUNT(*), age FROM data                      | 18 | put it in GROUP BY
      SELECT * FROM data                                  |  8 | such as COUNT(*)
      SELECT AVG(age) FROM data                           | 12 | --bounds age=LO:HI
      SELECT COUNT(*) FROM data GROUP BY ward             | 36 | --keys ward=A,B
      SELECT AVG(agee) FROM data                          | 12 | the columns are id, age, ward
      SELECT COUNT(*) FROM data WHERE age > 1 AND age = 'x' | 51 | mixed types
      SELECT COUNT(DISTINCT id) FROM data                 |  8 | --person
      SELECT COUNT(*) FROM data WHERE COUNT(*) > 1        | 33 | use HAVING
      SELECT COUNT(*) FROM data GROUP BY 2                | 36 | from 1 to 1
      SELECT COUNT(*) AS a(b) FROM data                   |  8 | AS takes one name
      SELECT DISTINCT COUNT(*) FROM data                  |  8 | DISTINCT is not supported
      """)
  void aBadQueryIsRefusedWithItsPlaceAndTheWayOut(String query, int column, String wayOut) {
    sql(query, "--epsilon 1").assertRefused("line 1, column " + column + ",", wayOut);
  }

  @Test
  void aQueryPastALimitIsRefusedWithTheLimit() {
    String where = "SELECT COUNT(*) FROM data\nWHERE ";
    sql(where + " ".repeat(20_000), "--epsilon 1").assertRefused("20,000 characters");
    sql(where + "(".repeat(70) + "age > 1" + ")".repeat(70), "--epsilon 1")
        .assertRefused("line 2", "64 levels");
    sql(where + "age" + "+1".repeat(9000) + " > 1", "--epsilon 1").assertRefused("64 levels");
    sql(where + "age IN (1" + ",1".repeat(2000) + ")", "--epsilon 1")
        .assertRefused("line 2", "2000 names");
    sql("SELECT MEDIAN(age) FROM data GROUP BY FLOOR(age)", "--epsilon 1 --bounds age=0:9000")
        .assertRefused("column 39", "2,097,152", "fewer groups");
    sql(
            "SELECT COUNT(*) FROM data GROUP BY FLOOR(age), CEILING(age)",
            "--epsilon 1 --bounds age=0:999")
        .assertRefused("100,000 groups");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --bounds agee=0:1          | given for agee
      --keys wart=a              | given for wart
      --bounds age=0:1           | once
      --bounds id=5:1            | must be above
      --person id                | go together
      --person who --max-rows 1  | no person column who
      --person id --max-rows 0   | from 1 to 10,000
      --quantile-bins 100        | 16, 256, 4096 or 65536
      --mechanism divisible      | ring
          --intervals                 | needs that flag
      --explain --csv            | takes no --csv
      """)
  void aBadFlagIsRefused(String flag, String cause) {
    sql(BY_WARD, FLAGS + " " + flag).assertRefused(cause);
  }

  @Test
  void csvCanAddTheIntervalsAndGivesItsNotesBeside() {
    Run run =
        sql(
            "SELECT age > 50 AS old, COUNT(*) AS n FROM data WHERE age / 10 > 1 GROUP BY 1",
            "--epsilon 1 --null-keys --csv --intervals");
    List<String[]> lines = run.out().lines().map(line -> line.split(",")).toList();

    assertThat(lines.get(0)).containsExactly("old", "n", "n_low", "n_high");
    assertThat(lines.subList(1, lines.size()))
        .extracting(cells -> cells[0])
        .containsExactly("false", "true", "");
    assertThat(Long.parseLong(lines.get(1)[1]))
        .isStrictlyBetween(Long.parseLong(lines.get(1)[2]), Long.parseLong(lines.get(1)[3]));
    assertThat(run.err()).contains("note: In age / 10, / does not round down");
  }

  @Test
  void tpchQueriesOneAndSixRunAsWritten(@TempDir Path folder) throws IOException {
    Path lineitem =
        Files.writeString(
            folder.resolve("lineitem.csv"),
            "l_quantity,l_extendedprice,l_discount,l_tax,l_returnflag,l_linestatus,l_shipdate\n"
                + "10,100,0.07,0.02,A,F,1994-12-31\n30,100,0.05,0,A,F,1998-09-02\n5,100,0.06,0,A,F,1998-09-03\n"
                    .repeat(1000));
    String flags =
        " --epsilon 30 --csv --bounds l_quantity=1:50 --bounds l_extendedprice=0:100 --bounds l_discount=0:0.1 --bounds l_tax=0:0.08 --keys l_returnflag=A --keys l_linestatus=F";
    String first =
        """
    select l_returnflag, l_linestatus, sum(l_quantity) as sum_qty,
      sum(l_extendedprice) as sum_base_price,
      sum(l_extendedprice*(1-l_discount)) as sum_disc_price,
      sum(l_extendedprice*(1-l_discount)*(1+l_tax)) as sum_charge,
      avg(l_quantity) as avg_qty, avg(l_extendedprice) as avg_price,
      avg(l_discount) as avg_disc, count(*) as count_order
    from lineitem
    where l_shipdate <= date '1998-12-01' - interval '90' day (3)
    group by l_returnflag, l_linestatus
    order by l_returnflag, l_linestatus;
    """;
    String sixth =
        """
    select sum(l_extendedprice*l_discount) as revenue
    from lineitem
    where l_shipdate >= date '1994-01-01'
      and l_shipdate < date '1994-01-01' + interval '1' year
      and l_discount between .06 - 0.01 and .06 + 0.01 and l_quantity < 24;
    """;

    assertThat(lastNumber(Run.of("sql %s %s" + flags, lineitem, first)))
        .isCloseTo(2000, within(50.0));
    assertThat(lastNumber(Run.of("sql %s %s" + flags, lineitem, sixth)))
        .isCloseTo(7000, within(100.0));
  }

  private static double lastNumber(Run run) {
    assertThat(run.code()).as(run.err()).isZero();
    return Double.parseDouble(run.out().strip().replaceFirst("(?s).*[,\\n]", ""));
  }

  @Test
  void aSchemaFileLowersTheLengthThatIsSearched(@TempDir Path folder) throws IOException {
    Path schema =
        Files.writeString(
            folder.resolve("schema.conf"),
            "columns = [{ name = ward, type = text, max-length = 12 }]");

    assertThat(
            sql(
                    "SELECT COUNT(*) FROM data WHERE ward LIKE '%as%'",
                    "--epsilon 1 --schema " + schema)
                .out())
        .contains("first 12 characters of ward");
  }

  /**
   * Two keys are meant to have no rows, so the warnings that say so are left out, with the note on
   * keys.
   */
  private static Run sql(String query, String flags) {
    Run run = Run.of("sql %s %s " + flags, file, query);
    String err =
        run.err()
            .replaceAll("(?m)^antiphon: warning: '(=1\\+1|none)' occurs nowhere.*\\R", "")
            .replaceAll("(?m)^antiphon: note: A row is left out.*\\R", "");
    return new Run(run.code(), run.out(), err);
  }
}
