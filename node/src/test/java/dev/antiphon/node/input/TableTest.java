package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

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

  @Test
  void sevenDigitsCostSixBytesAndTooManyAreRefused() {
    StringBuilder text = new StringBuilder("v\n");
    new Random(4)
        .ints(100_000, 0, 10_000_000)
        .forEach(n -> text.append(BigDecimal.valueOf(n, 2)).append('\n'));
    assertThat(Table.load(file(text.toString()), List.of(V), 810_000).rows()).isEqualTo(100_000);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.load(file(text.toString()), List.of(V), 500_000))
        .withMessageContaining("-Xmx");
  }
}
