package dev.antiphon.common.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class VersionedJsonTest {
  record Inner(double value) {}

  record Outer(List<Inner> values, List<Double> more) {}

  /** A client may tell 12345678 from 1.2345678E7, so the text is that of release 0.1.0. */
  @Test
  void theFormatComesFirstAndOnceAndDoublesAreWrittenAsDecimals() {
    Outer outer =
        new Outer(
            List.of(new Inner(12345678), new Inner(Double.POSITIVE_INFINITY)),
            List.of(1.0, 1e-5, 1e22, -0.0));
    assertThat(VersionedJson.toJson(outer, 3))
        .isEqualTo(
            "{\"format\":3,\"values\":[{\"value\":12345678},{\"value\":\"Infinity\"}],"
                + "\"more\":[1.0,0.000010,1.0E+22,0.0]}");
  }
}
