package dev.antiphon.node.store.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteServerStoreTest {
  @Test
  void commitsComeBackInTheOrderInWhichTheyWereMade(@TempDir Path folder) {
    Path file = folder.resolve("releases.db");
    byte[] owner = {1};
    Database.create(file, owner);
    try (Database database = Database.open(file, owner, Duration.ZERO)) {
      new SqliteServerStore(database).commit("z", new byte[] {0, -1});
      new SqliteServerStore(database).commit("a", new byte[] {2});
    }
    try (Database database = Database.open(file, owner, Duration.ZERO)) {
      SqliteServerStore archive = new SqliteServerStore(database);
      assertThat(archive.commits()).containsExactly(new byte[] {0, -1}, new byte[] {2});
      assertThat(archive.isSettled("z")).isTrue();
      assertThat(archive.isSettled("b")).isFalse();
      assertThat(archive.release("z")).isEmpty();
    }
  }
}
