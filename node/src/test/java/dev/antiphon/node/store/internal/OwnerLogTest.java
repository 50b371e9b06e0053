package dev.antiphon.node.store.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.DataOwner.Consent;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.Request;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OwnerLogTest {
  private static final byte[] KEY = {1};

  @TempDir Path folder;
  private Database database;
  private SqliteUserStore store;
  private SqliteDataOwner owner;

  @BeforeEach
  void create() {
    Database.create(folder.resolve("ledger.db"), KEY);
    open();
  }

  private void open() {
    database = Database.open(folder.resolve("ledger.db"), KEY, Duration.ZERO);
    store = new SqliteUserStore(database);
    owner = new SqliteDataOwner(store, () -> true);
  }

  @AfterEach
  void close() {
    database.close();
  }

  private void restart() {
    close();
    open();
  }

  private static Inquiry asked(String round, String analyst, String query) {
    return new Inquiry(
        round, "print " + query.hashCode(), analyst, query, List.of(), BigDecimal.ONE);
  }

  private List<LogEntry> everything() {
    List<LogEntry> all = new ArrayList<>();
    for (Long before = Long.MAX_VALUE; before != null; ) {
      OwnerLog.Page page = owner.log().page(before, 300);
      all.addAll(page.entries());
      before = page.next();
    }
    return all;
  }

  private long sizeAfterRefusing(int queries) throws IOException {
    Inquiry longest = asked("flood", "eve", "x".repeat(20_000));
    database.write(
        records -> {
          for (int i = 0; i < queries; i++) {
            owner.log().add(records, OwnerLog.Decision.REFUSED, longest, "no", BigDecimal.ZERO);
          }
        });
    return Files.size(folder.resolve("ledger.db"));
  }

  @Test
  void aFloodOfRefusalsNeitherGrowsTheFileNorPushesOutACharge() throws IOException {
    store.put(new LedgerEntry("paid", "f", BigDecimal.ONE, false), asked("paid", "ada", "q"));
    long full = sizeAfterRefusing(OwnerLog.MAX_NOTES + 100);
    assertThat(sizeAfterRefusing(OwnerLog.MAX_NOTES))
        .isLessThan(full + full / 20)
        .isLessThan(3 << 20);
    restart();

    assertThat(everything()).hasSize(OwnerLog.MAX_NOTES + 1).last().returns("q", LogEntry::query);
    assertThat(owner.log().page(Long.MAX_VALUE, 1).dropped()).isEqualTo(OwnerLog.MAX_NOTES + 100);
  }

  @Test
  void anApprovalCoversOneChargeOfExactlyThatQueryAcrossRestarts() {
    Inquiry query = asked("r", "ada", "q");
    assertThat(owner.decide("r", true)).isEmpty();
    assertThat(owner.consent(query)).isEqualTo(Consent.AWAITED);
    assertThat(owner.useConsent(query)).isFalse();
    assertThat(owner.consent(asked("r", "ada", "worse"))).isEqualTo(Consent.ASKED_OTHERWISE);
    owner.decide("r", true);
    owner.setPaused(true);
    restart();

    assertThat(owner.isPaused()).isTrue();
    assertThat(owner.undecided()).isEmpty();
    assertThat(owner.useConsent(asked("r", "ada", "worse"))).isFalse();
    assertThat(owner.useConsent(asked("r", "eve", "q"))).isFalse();
    assertThat(owner.useConsent(asked("other", "ada", "q"))).isFalse();
    assertThat(owner.useConsent(query)).isTrue();
    restart();
    assertThat(owner.useConsent(query)).isFalse();
    assertThat(owner.consent(query)).isEqualTo(Consent.AWAITED);
  }

  @Test
  void oneAnalystCannotCrowdOutAnother() {
    for (int i = 0; i < SqliteDataOwner.MAX_AWAITED_OF_ONE; i++) {
      assertThat(owner.consent(asked("r" + i, "eve", "q"))).isEqualTo(Consent.AWAITED);
    }
    assertThat(owner.consent(asked("more", "eve", "q"))).isEqualTo(Consent.TOO_MANY);
    assertThat(owner.consent(asked("more", "ada", "q"))).isEqualTo(Consent.AWAITED);
  }

  @Test
  void whatIsNotThisRoundsReleaseIsNotKept() {
    store.put(new LedgerEntry("r", "f", BigDecimal.ONE, false), asked("r", "ada", "q"));
    store.put(new LedgerEntry("r", "f", BigDecimal.ONE, true), "{\"format\":1}, \"forged\": 1");
    assertThat(everything())
        .singleElement()
        .returns(true, LogEntry::released)
        .returns(null, LogEntry::release);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "id"})
  void aNodeThatHasToldItsRowCountCannotTurnToPeople(String person) {
    store.requireUnit(person);
    new SqliteDataOwner(store, () -> false).consent(asked("r", "ada", "count"));
    restart();
    assertThat(store.charged()).isZero();
    if (person.isEmpty()) {
      assertThatThrownBy(() -> store.requireUnit("patient"))
          .hasMessageContaining("exact row count");
    } else {
      store.requireUnit("patient");
    }
  }

  @Test
  void anAnalystIsCheckedAndBilledForTheChargesThatUsersCanMake() {
    SqliteServerStore server = new SqliteServerStore(database);
    server.analysts().add("ada", new BigDecimal(2));
    Request passive =
        Request.of("r", Query.sum("v", Bounds.of(0, 1)).epsilon(Epsilon.of(1)).build())
            .withAnalyst("ada")
            .withMaxCharges(3);
    assertThat(server.objection(passive.withSecurity(Security.ACTIVE)).orElseThrow())
        .endsWith("costs 3");
    assertThat(server.objection(passive)).isEmpty();
    server.chargeAnalyst(passive, "f");
    assertThat(server.analysts().account("ada").orElseThrow().spent()).isEqualByComparingTo("1");
  }

  @Test
  void anAnalystsSpendingOutlastsARestartAndANewToken() {
    Analysts analysts = new Analysts(database);
    String token = analysts.add("ada", BigDecimal.TEN);
    assertThatThrownBy(() -> analysts.add("ada", BigDecimal.TEN)).hasMessageContaining("revoke");
    assertThatThrownBy(() -> analysts.add("a\nb", BigDecimal.TEN))
        .hasMessageContaining("printable");
    assertThat(analysts.charge("ada", "r", "f", new BigDecimal(6))).isEmpty();
    restart();

    Analysts again = new Analysts(database);
    assertThat(again.holderOf(token)).contains("ada");
    assertThat(again.charge("ada", "r", "f", new BigDecimal(6))).isEmpty();
    assertThat(again.charge("ada", "r", "f", new BigDecimal(12)).orElseThrow()).endsWith("costs 6");
    again.revoke("ada");
    again.add("ada", BigDecimal.TEN);
    assertThat(again.holderOf(token)).isEmpty();
    assertThat(again.charge("ada", "r", "other", new BigDecimal(6)).orElseThrow())
        .contains("4 left");
  }
}
