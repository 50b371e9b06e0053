package dev.antiphon.node.store.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.round.GaussianAccount;
import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.StorageException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteUserStoreTest {
  private static final byte[] OWNER = {1, 2, 3};
  private static final LedgerEntry FIRST = entry("a", "0.1");
  private static final LedgerEntry SECOND = entry("b", "0.9");

  @TempDir Path temp;
  private Path file;

  @BeforeEach
  void spendOne() throws IOException {
    // A path must stay a path, and not become a URL's query.
    file = Files.createDirectory(temp.resolve("a b?mode=memory#%41")).resolve("ledger.db");
    Database.create(file, OWNER);
    try (Database database = open()) {
      new SqliteUserStore(database).put(FIRST);
      new SqliteUserStore(database).put(SECOND);
    }
  }

  @Test
  void chargesAreExactLastAndCountOnceARound() throws IOException {
    try (Database database = open()) {
      SqliteUserStore ledger = new SqliteUserStore(database);
      ledger.put(new LedgerEntry("b", "f", new BigDecimal("0.9"), true));
      assertThat(ledger.spent()).isEqualByComparingTo("1");
      assertThat(ledger.entry("a")).contains(FIRST);
      assertThat(ledger.entry("A")).isEmpty();
      ledger.put(entry("c", "0.000100000000000000000000000000001"));
      assertThat(ledger.spent()).isEqualByComparingTo("1.000100000000000000000000000000001");
      assertThat(ledger.charged()).isEqualTo(3);
      try (Stream<Path> files = Files.list(file.getParent())) {
        assertThat(files.map(SqliteUserStoreTest::mode)).containsOnly("rw-------");
      }
    }
  }

  @Test
  void anActiveEntryKeepsItsMarkAndCountsAFurtherCharge() {
    LedgerEntry erasable =
        new LedgerEntry("c", "f", BigDecimal.TEN, false, 2, Security.ACTIVE, true);
    LedgerEntry twice =
        new LedgerEntry("c", "f", new BigDecimal(20), false, 1, Security.ACTIVE, false);
    try (Database database = open()) {
      new SqliteUserStore(database).put(erasable);
    }
    try (Database database = open()) {
      assertThat(new SqliteUserStore(database).entry("c")).contains(erasable);
      new SqliteUserStore(database).put(twice);
    }
    try (Database database = open()) {
      assertThat(new SqliteUserStore(database).entry("c")).contains(twice);
      assertThat(new SqliteUserStore(database).spent()).isEqualByComparingTo("21");
    }
  }

  @Test
  void keySharesLastUntilDroppedAndThenLeaveTheFile() throws IOException {
    byte[] shares = "these shares are secret, all of them".getBytes(ISO_8859_1);
    String stored = Base64.getEncoder().encodeToString(shares);
    try (Database database = open()) {
      new SqliteUserStore(database).put(new Holding("a", "attempt", shares, true));
    }
    assertThat(Files.readString(file, ISO_8859_1)).contains(stored);
    try (Database database = open()) {
      SqliteUserStore ledger = new SqliteUserStore(database);
      assertThat(ledger.holding("a").orElseThrow())
          .usingRecursiveComparison()
          .isEqualTo(new Holding("a", "attempt", shares, true));
      ledger.put(new Holding("b", "attempt", shares, false));
      ledger.put(SECOND);
      ledger.dropHolding("a");
      assertThat(ledger.open()).isOne();
      ledger.put(new LedgerEntry("b", "f", SECOND.epsilon(), true));
      assertThat(ledger.open()).isZero();
    }
    assertThat(Files.readString(file, ISO_8859_1)).doesNotContain(stored);
  }

  @Test
  void aMissingEmptyOrTruncatedLedgerIsRefusedAndNotRemade() throws IOException {
    byte[] whole = Files.readAllBytes(file);
    for (int length : new int[] {0, 1, 99, 100, 4096, whole.length / 2, whole.length - 1}) {
      Files.write(file, Arrays.copyOf(whole, length));
      assertThatThrownBy(this::open, "cut to %d bytes", length)
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("never starts again from zero");
    }
    Files.delete(file);
    assertThatThrownBy(this::open).hasMessageContaining("is missing");
    assertThat(file).doesNotExist();
  }

  @Test
  void noFlippedBitChangesWhatIsOwed() throws IOException {
    byte[] whole = Files.readAllBytes(file);
    int refused = 0;
    for (int i = 0; i < whole.length; i++) {
      if (whole[i] == 0) {
        continue;
      }
      byte[] damaged = whole.clone();
      damaged[i] ^= 1;
      Files.write(file, damaged);
      try (Database database = open()) {
        SqliteUserStore ledger = new SqliteUserStore(database);
        assertThat(ledger.spent()).as("byte %d", i).isEqualByComparingTo("1");
        assertThat(ledger.entry("a")).as("byte %d", i).contains(FIRST);
        assertThat(ledger.entry("b")).as("byte %d", i).contains(SECOND);
      } catch (IllegalArgumentException | StorageException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(300);
  }

  @Test
  void aLostRowANewerFormatAndAnotherPartysLedgerAreRefused() {
    assertThatThrownBy(() -> Database.open(file, new byte[] {9}, Duration.ZERO))
        .hasMessageContaining("other keys");
    try (Database database = open()) {
      database.write(records -> records.update("DELETE FROM records WHERE kind <> 'meta'"));
    }
    assertThatThrownBy(this::open).hasMessageContaining("is damaged");

    file = temp.resolve("newer.db");
    Database.create(file, OWNER);
    try (Database database = open()) {
      database.write(records -> records.update("PRAGMA user_version = 3"));
    }
    assertThatThrownBy(this::open).hasMessageContaining("has format 3");
  }

  @Test
  void aGaussianChargeAndItsAccountAreOneWriteThatAnOlderReleaseWouldRefuse() {
    Delta delta = Delta.of("1e-6");
    Mu mu = Mu.of(Epsilon.of(1), delta);
    GaussianAccount account = new GaussianAccount(1, BigDecimal.valueOf(3), delta, mu.squared());
    LedgerEntry large =
        new LedgerEntry(
            "c",
            "f".repeat(20_000),
            BigDecimal.ZERO,
            false,
            0,
            Security.PASSIVE,
            false,
            mu.squared());
    Inquiry asked = new Inquiry("c", "f", "", "a count", List.of(), BigDecimal.ONE, delta, mu);
    try (Database database = open()) {
      SqliteUserStore ledger = new SqliteUserStore(database);
      database.read(records -> records.number("PRAGMA max_page_count = 1"));
      assertThatThrownBy(() -> ledger.put(large, asked, account))
          .isInstanceOf(StorageException.class);
      assertThat(ledger.gaussianAccounts()).isEmpty();
      assertThat(format(database)).isOne();
      database.read(records -> records.number("PRAGMA max_page_count = 100000"));
      ledger.put(large, asked, account);
    }
    try (Database database = open()) {
      SqliteUserStore ledger = new SqliteUserStore(database);
      assertThat(ledger.gaussianAccounts()).containsExactly(account);
      assertThat(ledger.entry("c")).contains(large);
      assertThat(ledger.spent()).isEqualByComparingTo("1");
      assertThat(format(database)).isEqualTo(2);
    }
  }

  private static long format(Database database) {
    return database.read(records -> records.number("PRAGMA user_version"));
  }

  @Test
  void aFullDiskRefusesTheWholeWriteUntilThereIsRoom() {
    LedgerEntry large = new LedgerEntry("c", "f".repeat(20_000), BigDecimal.ONE, false);
    try (Database database = open()) {
      SqliteUserStore ledger = new SqliteUserStore(database);
      database.read(records -> records.number("PRAGMA max_page_count = 1"));
      assertThatThrownBy(() -> ledger.put(large))
          .isInstanceOf(StorageException.class)
          .hasMessageContaining("the disk is full");
      assertThat(database.problem()).isPresent();
      assertThat(ledger.spent()).isEqualByComparingTo("1");
      assertThat(ledger.entry("c")).isEmpty();

      database.read(records -> records.number("PRAGMA max_page_count = 1000"));
      ledger.put(large);
      assertThat(ledger.spent()).isEqualByComparingTo("2");
      assertThat(database.problem()).isEmpty();
    }
  }

  @Test
  void aLedgerThatIsDeletedInUseTakesNoMoreCharges() throws IOException {
    try (Database database = open()) {
      Files.delete(file);
      assertThatThrownBy(() -> new SqliteUserStore(database).put(entry("c", "1")))
          .isInstanceOf(StorageException.class)
          .hasMessageContaining("removed");
    }
  }

  private Database open() {
    return Database.open(file, OWNER, Duration.ZERO);
  }

  private static LedgerEntry entry(String round, String epsilon) {
    return new LedgerEntry(round, "f", new BigDecimal(epsilon), false);
  }

  private static String mode(Path path) {
    try {
      return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
