package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredColumnTest {
  private static final List<String> CELLS =
      List.of(
          "a\uD800",
          "\uDC00b",
          "ZU\u0308  RICH",
          "\0",
          "x".repeat(300),
          "2024-02-29 10:00",
          "0",
          "-0",
          "1.0",
          "1.00",
          "007",
          "1E+5",
          "-0.05",
          "0.0000000000000000000001",
          "9223372036854775807",
          "-9223372036854775808",
          "1.500000000000000000",
          "-12345678901234567890.5",
          "0.30000000000000004");

  /** Whether a cell is shared depends on the rows above it, so it must make no difference. */
  @ParameterizedTest
  @ValueSource(ints = {0, 16_380, 17_000})
  void aCellReadsAsItsLiteralDoesHoweverManyOthersCameBeforeIt(int others) {
    StoredColumn column = new StoredColumn();
    IntStream.range(0, others).forEach(i -> column.add(null, "other " + i));
    CELLS.forEach(text -> column.add(number(text), text));
    StoredColumn moved = column.reordered(IntStream.range(others, others + CELLS.size()).toArray());
    for (int i = 0; i < CELLS.size(); i++) {
      assertReads(column, others + i, CELLS.get(i));
      assertReads(moved, i, CELLS.get(i));
    }
    assertThat(read(moved, Facet.NUMBER, 5000)).isNull();
  }

  @Test
  void valuesOfEveryWidthComeBackAndZerosFollowThem() {
    Random random = new Random(1);
    long[] values =
        LongStream.range(0, 64 * 300).map(i -> random.nextLong() >> (63 - i / 300)).toArray();
    PackedLongs packed = new PackedLongs();
    Arrays.stream(values).forEach(packed::add);
    packed.add(-1);
    assertThat(LongStream.range(0, values.length).map(packed::get).toArray()).isEqualTo(values);
    assertThat(LongStream.range(1, 1000).map(i -> packed.get(values.length + i))).containsOnly(0L);
  }

  private static void assertReads(StoredColumn column, int row, String text) {
    BigDecimal number = number(text);
    TextForms forms = TextForms.of(text, number);
    assertThat(column.folded(row)).isEqualTo(forms.folded());
    Pair read = read(column, Facet.NUMBER, row);
    assertThat(
            number == null
                ? read == null
                : read.compareTo(Pair.of(number.stripTrailingZeros())) == 0)
        .as(text)
        .isTrue();
    for (boolean exactCase : new boolean[] {false, true}) {
      for (int word = -1; word < 6; word++) {
        Facet facet = new Facet(word < 0 ? Facet.Kind.DIGEST : Facet.Kind.WORD, exactCase, word);
        assertThat(read(column, facet, row))
            .as("%s of %s", facet, text)
            .isEqualTo(facet.of(exactCase ? forms.cased() : forms.folded()));
      }
    }
  }

  private static BigDecimal number(String text) {
    return text.matches("-?[0-9.]+(E.*)?") ? new BigDecimal(text) : null;
  }

  private static Pair read(StoredColumn column, Facet facet, long row) {
    Lanes out = new Lanes(1);
    column.load(facet, row, 1, out);
    return out.known[0] == 0 ? null : new Pair(out.high[0], out.low[0]);
  }
}
