package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.file;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.sun.management.ThreadMXBean;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import java.io.ByteArrayInputStream;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  private static final Sum SUM = new Sum("V", Bounds.of(-1000, 1000), Missing.skip());

  @Test
  void talliesWhatStreamingTheFileDoes() {
    Random random = new Random(3);
    StringBuilder text = new StringBuilder("city;v\n");
    String[] odd = {
      "", "NA", "007", "1e999999999", "-1e-999999999", "1 234,5", "0.12345678901234567890123"
    };
    for (int i = 0; i < 20_000; i++) {
      String number =
          i > 5000 && i % 10 == 0
              ? odd[random.nextInt(odd.length)]
              : BigDecimal.valueOf(random.nextInt(), 6).toString();
      text.append("Zü").append(i % 3000).append(';').append(number).append('\n');
    }
    Table table = Table.load(file(text.toString()), List.of(CITY, V_WITH_GAPS));
    assertThat(table.rows()).isEqualTo(20_000);
    for (Statistic statistic :
        List.of(
            SUM, new Count("v", "007"), new CategoryHistogram("city", List.of("zü1", "zü2999")))) {
      long[] streamed =
          Dealer.deal(file(text.toString()), statistic, 1).get(0).tally(statistic).encode();
      assertThat(table.tally(statistic).encode()).isEqualTo(streamed).doesNotContain(0);
    }
  }

  @Test
  void refusesAStatisticByItsDeclaredColumnsAlone() {
    Table table = Table.load(file("city,v,w\n1,2,3\n"), List.of(CITY, V_WITH_GAPS));
    Map.of("city", "holds text", "v", "--missing", "w", "not offered")
        .forEach(
            (column, why) ->
                assertThatIllegalArgumentException()
                    .isThrownBy(() -> table.tally(new Sum(column, Bounds.of(0, 1))))
                    .withMessageContaining(why));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "v,city\n1,a\n%s,\n2,b\n",
        "v,city\r\n1,a\r\n2,b\r\n%s,",
        "v\n1\n2\n%s\n",
        "v\r1\r%s\r2\r"
      })
  void aBlankRowIsCountedOrWarnedOf(String form) {
    List<String> warnings = new ArrayList<>();
    assertThat(rows(form.formatted("3"), Map.of(), warnings)).isEqualTo(3);
    assertThat(rows(form.formatted("3"), Map.of("blank-rows", "keep"), warnings)).isEqualTo(3);
    assertThat(rows(form.formatted(""), Map.of("blank-rows", "keep"), warnings)).isEqualTo(3);
    assertThat(rows(form.formatted(""), Map.of("blank-rows", "skip"), warnings)).isEqualTo(2);
    assertThat(warnings).isEmpty();

    assertThat(rows(form.formatted(""), Map.of(), warnings)).isEqualTo(2);
    assertThat(warnings).singleElement().asString().contains("(1 in all)", "`blank-rows = keep`");
  }

  @Test
  void anEmptyLineIsNoRowWhereARowNeedsADelimiter() {
    List<String> warnings = new ArrayList<>();
    assertThat(rows("v,city\n\n1,a\n\n", Map.of("blank-rows", "keep"), warnings)).isEqualTo(1);
    assertThat(rows("v,city\n\n1,a\n\n", Map.of(), warnings)).isEqualTo(1);
    assertThat(warnings).isEmpty();
  }

  private static long rows(String text, Map<String, String> policy, List<String> warnings) {
    DataFile file =
        DataFile.of(
            new ByteArrayInputStream(text.getBytes(UTF_8)), "f.csv", FileSettings.ofPolicy(policy));
    return Table.load(file, List.of(V_WITH_GAPS), Long.MAX_VALUE, warnings::add).rows();
  }

  @Test
  void addingUpFoldsNoCell() {
    int rows = 50_000;
    Table table = Table.load(file("city\n" + "ZU\u0308RICH\n".repeat(rows)), List.of(CITY));
    Count count = new Count("city", "zürich");
    long[] first = table.tally(count).encode();
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    long before = thread.getCurrentThreadAllocatedBytes();
    long[] second = table.tally(count).encode();

    // Folding makes a new string of each cell.
    assertThat(thread.getCurrentThreadAllocatedBytes() - before).isLessThan(rows);
    assertThat(second).isEqualTo(first).doesNotContain(0);
  }

  @Test
  void sevenDigitsCostSixBytesAndTooManyAreRefused() {
    StringBuilder text = new StringBuilder("v\n");
    new Random(4)
        .ints(100_000, 0, 10_000_000)
        .forEach(n -> text.append(BigDecimal.valueOf(n, 2)).append('\n'));
    assertThat(Table.load(file(text.toString()), List.of(V), 810_000, warning -> {}).rows())
        .isEqualTo(100_000);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.load(file(text.toString()), List.of(V), 500_000, warning -> {}))
        .withMessageContaining("-Xmx");
  }
}
