package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.Column;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimestampTest {
  @ParameterizedTest
  @CsvSource({
    "2031-05-04, 2031-05-04T00:00:00Z",
    "2031-05-04 8:10, 2031-05-04T08:10:00Z",
    "2031-05-04T23:59:59.1234567, 2031-05-04T23:59:59.123456Z",
    "2031-05-04 00:30:00+02, 2031-05-03T22:30:00Z",
    "1969-12-31t23:00:00.5-0330, 1970-01-01T02:30:00.5Z",
    "0000-01-01 00:00:00 UTC, 0000-01-01T00:00:00Z",
    "9999-12-31T23:59:59.999999Z, 9999-12-31T23:59:59.999999Z",
    "2031-05-04 24:00,",
    "2031-05-04 1:00 PM,",
    "2031-02-29 10:00,",
    "20310504,"
  })
  void aStoredCellGivesItsMicrosecondsOrNull(String cell, Instant expected) {
    StoredColumn column = new StoredColumn();
    column.add(null, cell);
    Lanes out = new Lanes(1);
    column.reordered(new int[] {0}).load(Facet.TIMESTAMP, 0, 1, out);

    assertThat(Column.Type.TIMESTAMP.accepts(cell)).isEqualTo(expected != null);
    assertThat(
            out.known[0] == 0
                ? null
                : Instant.EPOCH.plus((long) out.high[0] + (long) out.low[0], ChronoUnit.MICROS))
        .isEqualTo(expected);
  }
}
