package dev.antiphon.protocol.totals.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.RandomQueries;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.Part;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PeopleTest {
  /** "a~" and "b_" have one hash, so these ids all meet in one place of the table. */
  @Test
  void idsWithOneHashAreStillDifferentPeople() {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 3 * 64; i++) {
      String id = Integer.toBinaryString(64 + i % 64).replace("0", "a~").replace("1", "b_");
      assertThat(id.hashCode()).isEqualTo("a~".repeat(7).hashCode());
      rows.add(new RandomQueries.TextCells(id, null, null, null, null, null, null, null, null));
    }
    rows.add(new RandomQueries.TextCells(new String[9]));
    Expression count = RandomQueries.aggregate("COUNT", Expression.ONE, Expression.TRUE);
    Select kept =
        RandomQueries.select(new PrivacyUnit("id", 2), Expression.TRUE, List.of(), List.of(count));
    assertThat(RandomQueries.load(rows).tally(kept).encode())
        .containsExactly(2 * 64 * Part.ROW_POINTS);
  }
}
