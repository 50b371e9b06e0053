package dev.antiphon.node.input.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredColumnTest {
  private record Written(BigDecimal number, String text) {}

  @ParameterizedTest
  @ValueSource(ints = {0, 1023, 1024})
  void aCellComesBackTheSameHoweverManyOthersCameBeforeIt(int others) {
    List<Written> cells = new ArrayList<>();
    for (int i = 0; i < others; i++) {
      cells.add(new Written(null, "other " + i));
    }
    for (String text :
        List.of("a\uD800", "\uDC00b", "a?", "\uD83D\uDE00", "ZU\u0308  RICH", "\0")) {
      cells.add(new Written(null, text));
    }
    for (String text : List.of("1.0", "1.00", "007", "1E+5", "1e5", "-12345678901234567890.5")) {
      cells.add(new Written(new BigDecimal(text), text));
    }
    cells.add(new Written(null, null));
    Random random = new Random(1);
    for (int i = 0; i < 300; i++) {
      int[] units = random.ints(1 + random.nextInt(90), 0, 1 << 16).toArray();
      cells.add(new Written(null, new String(units, 0, units.length)));
    }
    StoredColumn column = new StoredColumn();
    cells.forEach(cell -> column.add(cell.number(), cell.text()));

    StoredColumn.Cursor cursor = column.cursor();
    for (Written cell : cells) {
      StoredColumn.Cell read = cursor.next();
      assertThat(new Written(read.number(), read.written())).isEqualTo(cell);
      assertThat(read.forms())
          .isEqualTo(cell.text() == null ? null : TextForms.of(cell.text(), cell.number()));
    }
  }
}
