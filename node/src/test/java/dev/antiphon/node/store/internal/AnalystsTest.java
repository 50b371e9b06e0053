package dev.antiphon.node.store.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalystsTest {
  @TempDir Path folder;
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");

  @Test
  void aTokenEndsAtItsTimeAndItsNameKeepsWhatItSpent() {
    Path file = folder.resolve("releases.db");
    byte[] owner = {1};
    Database.create(file, owner);
    try (Database database = Database.open(file, owner, Duration.ZERO)) {
      Analysts analysts = new Analysts(database, () -> now);
      assertThatThrownBy(() -> analysts.add("grace", BigDecimal.TEN, now))
          .hasMessageContaining("expired already");
      String token = analysts.add("grace", BigDecimal.TEN, now.plusSeconds(60));
      now = now.plusSeconds(59);
      assertThat(analysts.holderOf(token)).contains("grace");
      assertThat(analysts.charge("grace", "a", "f", BigDecimal.ONE)).isEmpty();

      now = now.plusSeconds(1);
      assertThat(analysts.holderOf(token)).isEmpty();
      assertThat(new Analysts(database, () -> now).holderOf(token)).isEmpty();
      assertThat(analysts.charge("grace", "b", "f", BigDecimal.ONE))
          .get()
          .asString()
          .contains("expired");

      assertThat(analysts.holderOf(analysts.add("grace", BigDecimal.TEN))).contains("grace");
      assertThat(analysts.holderOf(token)).isEmpty();
      assertThat(analysts.account("grace").orElseThrow().remaining()).isEqualByComparingTo("9");
    }
  }
}
