package dev.antiphon.cli.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.antiphon.cli.Run;
import dev.antiphon.node.Federation;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.Dealer;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.UserData;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What the commands make of data as people save it. At epsilon 30 a count is off in under 1 run of
 * 10^12.
 */
class SavedDataTest {
  private static final String ROUND = " --epsilon 30 --users 2 --json";

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("d.csv"), text);
  }

  private static JsonNode estimate(Run run) throws IOException {
    assertThat(run.code()).as(run.err()).isZero();
    return new ObjectMapper().readTree(run.out());
  }

  @Test
  void quotesAreNotPartOfAValueAndCaseCanMatter() throws IOException {
    Run run = Run.of("count %s --where g=\"aa\" --exact-case" + ROUND, file("g\nAA\nAa\naa\naa\n"));
    assertThat(estimate(run).get("estimate").asInt()).isEqualTo(2);
    assertThat(run.err()).isEmpty();
  }

  @Test
  void aTypoIsAnsweredWithAWarning() throws IOException {
    Run run = Run.of("count %s --where g=surgey" + ROUND, file("g\nsurgery\nmedicine\n"));
    assertThat(estimate(run).get("estimate").asInt()).isZero();
    assertThat(run.err()).startsWith("antiphon: warning: 'surgey' occurs nowhere").hasLineCount(1);
  }

  @Test
  void aCodeGivenToMissingPointsToNa() throws IOException {
    Path ages = file("age\n30\n-99\n50\n999\n");
    String mean = "mean %s --column age --min 0 --max 100";
    assertThat(Run.of(mean + " --missing -99" + ROUND, ages).err())
        .contains("--na -99 --missing skip");
    Run.of(mean + " --na -99,999" + ROUND, ages).assertRefused("line 3", "marks a missing value");
  }

  @Test
  void theMeanOfOnlyGapsHasTheWholeRangeAsItsInterval() {
    // The count's noise passes its margin in under 1 run of 39, so in all five under 1 of 10^7.
    Query query =
        Query.mean("x", Bounds.of(0, 100), Missing.skip()).epsilon(Epsilon.of(30)).build();
    List<UserData> data =
        Dealer.deal(
            DataFile.of(
                new ByteArrayInputStream(("id,x\n" + "1,NA\n".repeat(20)).getBytes(UTF_8)),
                "d",
                FileSettings.defaults()),
            query.statistic(),
            2);
    try (Federation federation = Federation.start(data)) {
      Result result =
          Stream.generate(() -> federation.run(query).result())
              .limit(5)
              .filter(one -> !one.notes().isEmpty())
              .findFirst()
              .orElseThrow();
      assertThat(result.notes().get(0)).contains("cannot be told from zero");
      assertThat(result.estimate().low()).isZero();
      assertThat(result.estimate().high()).isEqualTo(100);
    }
  }

  @Test
  void aDatabaseStandsInForAFile() throws IOException {
    String rows = "SELECT 'a' AS g UNION ALL SELECT 'a' UNION ALL SELECT NULL";
    assertThat(
            estimate(Run.of("count jdbc:sqlite::memory: --query %s --where g=a" + ROUND, rows))
                .get("estimate")
                .asInt())
        .isEqualTo(2);
    Run.of("count jdbc:sqlite::memory: --where g=a" + ROUND).assertRefused("needs --query");
    Run.of("count %s --db-user x --where g=a" + ROUND, file("g\na\n"))
        .assertRefused("need a JDBC URL");
    Run.of("sql jdbc:sqlite::memory: %s --query %s" + ROUND, "SELECT COUNT(h) FROM data", rows)
        .assertRefused("no column h", "the columns are g");
  }

  @Test
  void aSchemasTypeIsUsedWhereTheQueryAllowsIt() throws IOException {
    Path file = folder.resolve("d.parquet");
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m { required int32 came (DATE); required int32 went (DATE); required int64 at (TIMESTAMP(MILLIS,true)); required binary code (STRING); required int32 flag; }");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withConf(new PlainParquetConfiguration())
            .withType(schema)
            .build()) {
      writer.write(
          new SimpleGroup(schema)
              .append("came", 1)
              .append("went", 2)
              .append("at", 1L)
              .append("code", "10")
              .append("flag", 1));
    }
    assertThat(types(file, "went > came AND code < code")).containsExactly("DATE", "DATE", "TEXT");
    assertThat(types(file, "at IS NULL")).containsExactly("TIMESTAMP");
    assertThat(types(file, "went > came AND code + 1 > 5 AND flag"))
        .containsExactly("DATE", "DATE", "NUMBER", "BOOLEAN");
  }

  private static List<String> types(Path file, String condition) {
    String text = "SELECT COUNT(*) FROM data WHERE " + condition;
    return SourceTypes.compile(
            SqlQuery.of(text, Epsilon.of(1)),
            text,
            new SqlOptions(),
            DataFile.of(file, FileSettings.defaults()))
        .statistic()
        .columns()
        .stream()
        .map(column -> column.type().name())
        .toList();
  }

  @Test
  void theSettingsOfCellsAreFlags() throws IOException {
    Path rows = file("1/2/31,> 89,250.0\n2031,90,250\n2/1/31,90,250.0\n");
    String sql =
        "SELECT COUNT(*) AS n FROM data WHERE d >= DATE '2031-02-01' AND age = 90 AND dx = '250.0'";
    Run run =
        Run.of(
            "sql %s %s --header d,age,dx --dates dmy --years-from 2000 --partial-dates last --read-as %s --codes dx"
                + ROUND,
            rows,
            sql,
            "> 89=90");
    assertThat(estimate(run).at("/table/0/n").asInt()).isEqualTo(1);
  }

  @Test
  void aFileOfPeopleMayHaveNoRows() throws IOException {
    Run run =
        Run.of(
            "sql %s %s --person id --max-rows 1" + ROUND,
            file("id,x\n"),
            "SELECT COUNT(*) AS n FROM data");
    assertThat(estimate(run).at("/table/0/n").asInt()).isZero();
  }

  @Test
  void aListMayHaveManyItems() {
    assertThat(Lists.read("--x", List.of("a,".repeat(100_000) + "a"))).hasSize(100_001);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Lists.read("--x", List.of(",".repeat(Statistic.MAX_DIMENSION))))
        .withMessageContaining("at most 2,097,152 items");
  }
}
