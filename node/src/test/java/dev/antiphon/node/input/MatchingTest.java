package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.counts;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.warnings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.Policy;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How cells match listed values, and what happens when a value is misspelt. */
class MatchingTest {
  private static final String CODES = "id,g\n1,1.0\n2,2.0\n3,\n4,1\n5,1e0\n6,01\n";
  private static final String GENES = "id,g\n1,AA\n2,Aa\n3,aa\n4, aa\n";

  private static Select sql(String text, String... keys) {
    SqlQuery query =
        SqlQuery.of(text, Epsilon.of(1))
            .withSchema(
                Schema.of(List.of(ColumnSchema.of(new Column("g", Column.Type.TEXT, true)))));
    return (Select)
        (keys.length == 0 ? query : query.withKeys("g", List.of(keys))).compile().statistic();
  }

  @Test
  void aNumberMatchesTheSameNumberButACodeStaysText() {
    assertThat(counts(file(CODES), new Count("g", "1"))).containsExactly(3L);
    assertThat(counts(file(CODES), new Count("g", "2.00"))).containsExactly(1L);
    assertThat(counts(file(CODES), new Count("g", "01"))).containsExactly(1L);
    assertThat(counts(file(CODES), new Count("g", "02"))).containsExactly(0L);
    assertThat(counts(file("id;g\n1;1,0\n"), new Count("g", "1"))).containsExactly(1L);
  }

  @Test
  void listedTextComesBeforeTheNumber() {
    assertThat(counts(file(CODES), new CategoryHistogram("g", List.of("1", "1.0", "2"))))
        .containsExactly(2L, 1L, 1L, 2L);
    assertThat(counts(file(CODES), sql("SELECT g, COUNT(*) FROM data GROUP BY g", "1", "1.0", "2")))
        .containsExactly(2L, 1L, 1L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"g = '1' | 3", "g <> '1' | 2", "g IN ('2', '01') | 2", "g = '001' | 0"})
  void sqlMatchesTextByNumber(String condition, long count) {
    assertThat(counts(file(CODES), sql("SELECT COUNT(*) FROM data WHERE " + condition)))
        .containsExactly(count);
  }

  @Test
  void aNumberColumnMatchesAsTextDoes() {
    Count count = new Count("g", "1");
    Table table = Table.load(file(CODES), List.of(new Column("g", Column.Type.NUMBER, true)));
    assertThat(table.tally(count).encode()).containsExactly(2 * 3);
  }

  @Test
  void exactCaseTellsGenotypesApart() {
    assertThat(counts(file(GENES), new Count("g", "aa"))).containsExactly(4L);
    assertThat(counts(file(GENES), new Count("g", "aa", true))).containsExactly(2L);
    assertThat(counts(file(GENES), new CategoryHistogram("g", List.of("AA", "Aa", "aa"), true)))
        .containsExactly(1L, 1L, 2L, 0L);
    Select listed = sql("SELECT g, COUNT(*) FROM data WHERE g IN ('AA', 'aa') GROUP BY g");
    assertThat(counts(file(GENES), listed)).containsExactly(4L);
    assertThat(counts(file(GENES), listed.withExactCase())).containsExactly(1L, 2L);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sql("SELECT g, COUNT(*) FROM data GROUP BY g", "AA", "aa"))
        .withMessageContaining("exact case");
  }

  @Test
  void peopleAreTheSameInAnyCase() {
    Select people =
        (Select)
            SqlQuery.of("SELECT COUNT(*) FROM data", Epsilon.of(1))
                .withPerson("g", 1)
                .compile()
                .statistic();
    assertThat(counts(file(GENES), people.withExactCase())).containsExactly(1L);
  }

  @Test
  void exactCaseTravelsOnlyWhenItIsSet() {
    Query exact = Query.of(new Count("g", "aa", true)).epsilon(Epsilon.of(1)).build();
    assertThat(Query.fromJson(exact.toJson()).statistic()).isEqualTo(exact.statistic());
    assertThat(Query.count("g", "aa").epsilon(Epsilon.of(1)).build().toJson())
        .doesNotContain("exactCase");
  }

  @Test
  void aValueThatOccursNowhereDrawsAWarningWithExamples() {
    String wards = "id,g\n1,surgery\n2,surgery\n3,medicine\n";
    Statistic typo = new CategoryHistogram("g", List.of("surgey", "medicine"));
    assertThat(counts(file(wards), typo)).containsExactly(0L, 1L, 2L);
    for (Statistic statistic :
        List.of(
            typo,
            sql("SELECT COUNT(*) FROM data WHERE g IN ('medicine', 'surgey')"),
            sql("SELECT g, COUNT(*) FROM data GROUP BY g", "surgey", "medicine"))) {
      assertThat(warnings(file(wards), statistic))
          .containsExactly(
              "'surgey' occurs nowhere in column 'g', which has values such as 'surgery', 'medicine'");
    }
    assertThat(warnings(file(wards), new Count("g", "SURGERY"))).isEmpty();
    assertThat(warnings(file("id,g\n1,TRUE\n2,FALSE\n"), new Count("g", "1")))
        .singleElement()
        .asString()
        .contains("'TRUE', 'FALSE'");
  }

  @Test
  void aValueOutsideTheGuessedEncodingAsksForIt() {
    byte[] polish = "id,g\n1,Łódź\n2,Opole\n".getBytes(Charset.forName("windows-1250"));
    Count count = new Count("g", "Łódź");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> warnings(file(polish), count))
        .withMessageContainingAll("--encoding", "cannot occur in Windows-1252");
    assertThat(counts(file(polish, "encoding=windows-1250"), count)).containsExactly(1L);
    assertThat(warnings(file("id,g\n1,Kraków\n"), count))
        .singleElement()
        .asString()
        .doesNotContain("--encoding");
  }

  @Test
  void aPolicysCategoriesCatchATypo() {
    Policy policy =
        Policy.offering(
            Schema.of(
                List.of(
                    ColumnSchema.of(new Column("g", Column.Type.TEXT, true))
                        .withKeys(List.of("surgery", "1")))),
            BigDecimal.TEN);
    Function<Statistic, Optional<String>> objection =
        statistic -> policy.objection(statistic, BigDecimal.ONE, 3, 2);
    String grouped = "SELECT g, COUNT(*) FROM data GROUP BY g";
    assertThat(
            List.<Statistic>of(
                new Count("g", "surgey"),
                new Count("g", "Surgery", true),
                new CategoryHistogram("g", List.of("1", "surgey")),
                sql("SELECT COUNT(*) FILTER (WHERE 'surgey' <> g) FROM data"),
                sql(grouped, "surgey", "1")))
        .allSatisfy(
            typo ->
                assertThat(objection.apply(typo).orElseThrow())
                    .contains("no category", "surgery, 1"));
    assertThat(
            List.<Statistic>of(
                new Count("g", "Surgery"),
                new Count("g", "1.0"),
                sql("SELECT COUNT(*) FROM data WHERE g > 'm'"),
                sql(grouped, "surgery", "1", "another user's key")))
        .allSatisfy(fine -> assertThat(objection.apply(fine)).isEmpty());
  }
}
