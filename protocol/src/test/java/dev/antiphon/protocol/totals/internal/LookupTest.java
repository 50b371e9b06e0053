package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.UserData;
import java.util.List;
import org.junit.jupiter.api.Test;

class LookupTest {
  /** Both doubles of these keys differ in bits 63 and 31 alone, which every hash cancels. */
  @Test
  void keysThatCollideUnderEveryHashAreStillToldApart() {
    String one = "1208925819614629176803328";
    String other = "-1208926396075381480226817";
    Statistic histogram = new CategoryHistogram("c", List.of(one, other));
    UserData rows = UserData.builder().text("c", one, other, other).build();
    long[] totals = rows.tally(histogram).encode();
    assertThat(totals[0]).isPositive();
    assertThat(totals[1]).isEqualTo(2 * totals[0]);
  }
}
