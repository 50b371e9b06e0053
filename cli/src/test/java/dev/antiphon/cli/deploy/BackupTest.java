package dev.antiphon.cli.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.SqliteDataOwner;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.node.store.internal.SqliteUserStore;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.Request;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Backups of stores that are written by hand, so that each holds exactly what is to be lost. */
class BackupTest {
  private static final byte[] SHARES = "the secret shares of every key".getBytes(UTF_8);
  private static final String SHARES_STORED = Base64.getEncoder().encodeToString(SHARES);

  @TempDir Path root;
  private Consortium all;

  @BeforeEach
  void enrol() throws IOException {
    all = new Consortium(root, "", "north", "south");
  }

  private Database open(String party) {
    FolderLayout layout = FolderLayout.of(all.at(party));
    return Database.open(
        layout.database(), Card.read(layout.card()).member().publicKey(), Duration.ZERO);
  }

  @Test
  void anEarlyBackupKeepsItsUnitAndRevivesNeitherAnAcceptanceNorACopy() throws IOException {
    all.set("north", "policy { columns += { name = id, type = text }, person = id }");
    Path copy = Files.writeString(all.at("north/.backup-1.db"), SHARES_STORED);
    RosterFile next = RosterFile.of(RosterFile.read(all.at("roster.json")).cards(), 0);
    next.write(all.at("next.json"));
    all.accept("next.json", "north");
    assertThat(all.status("north").nextRoster()).isEqualTo(next.fingerprint());

    all.run("restore @again @" + all.backUp("north") + " --spent 3").text();

    assertThat(copy).doesNotExist();
    assertThat(all.status("again").nextRoster()).isNull();
    try (Database database = open("again")) {
      new SqliteUserStore(database).requireUnit("id");
    }
  }

  private static Inquiry inquiry(String id) {
    return new Inquiry(id, "f", "", "a query", List.of(), BigDecimal.ONE);
  }

  @Test
  void aRestoredLedgerHasWhatItsOwnerStatesAndNothingThatWasOpen() throws IOException {
    all.set("north", "policy { approval = manual, gaussian-budget = 6, delta = 1e-6 }");
    try (Database database = open("north")) {
      SqliteUserStore store = new SqliteUserStore(database);
      SqliteDataOwner owner = new SqliteDataOwner(store, () -> true);
      store.put(new LedgerEntry("paid", "f", BigDecimal.TEN, false));
      store.put(new Holding("paid", "a", SHARES, false));
      store.put(new Holding("held", "a", SHARES, true));
      Stream.of("yes", "no").map(BackupTest::inquiry).forEach(owner::consent);
      owner.decide("yes", true);
      owner.decide("no", false);
    }
    assertThat(new String(Files.readAllBytes(all.at("north/ledger.db")), UTF_8))
        .contains(SHARES_STORED);
    String file;
    try (Node node = Node.start(all.at("north"))) {
      file = all.backUp("north");
      assertThat(node.status().openRounds()).isEqualTo(2);
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(all.at(file))))
        .isEqualTo("rw-------");
    try (ZipFile zip = new ZipFile(all.at(file).toFile())) {
      assertThat(zip.stream().map(ZipEntry::getName))
          .containsExactly("card.json", "keys.json", "ledger.db", "node.conf", "roster.json");
      byte[] ledger = zip.getInputStream(zip.getEntry("ledger.db")).readAllBytes();
      assertThat(new String(ledger, UTF_8)).doesNotContain(SHARES_STORED);
      Files.write(all.at("north/ledger.db"), ledger);
    }
    all.run("node @north").assertRefused("is a backup");
    all.run("backup @south @" + file).assertRefused("exists");

    String restore = "restore @again @" + file;
    all.run(restore).assertRefused("--spent E --gaussian-used 1=E", "it had spent 10");
    all.run(restore + " --spent lots").assertRefused("--spent must be a number");
    all.run(restore + " --spent 20 --gaussian-used 2").assertRefused("as in 1=2.5");
    all.run(restore + " --spent 20").assertRefused("--gaussian-used 1=E");
    all.run(restore + " --spent 15 --gaussian-used 1=2").assertRefused("at least 16");
    all.run(restore + " --spent 20 --gaussian-used 1=7").assertRefused("its whole 6");
    all.run("restore @north @" + file + " --spent 20").assertRefused("never overwritten");
    all.run("restore @again @roster.json").assertRefused("is damaged, or is not");
    assertThat(all.at("again")).doesNotExist();

    all.run(restore + " --spent 20 --gaussian-used 1=2").text();
    Status status = all.status("again");
    assertThat(status.paused()).isTrue();
    assertThat(status.openRounds()).isZero();
    assertThat(status.budget().spent()).isEqualByComparingTo("20");
    assertThat(status.budget().gaussian().used())
        .isBetween(new BigDecimal("2"), new BigDecimal("2.0001"));
    assertThat(all.changes("again", "ledger"))
        .contains("spent: from 10 to 20, on its owner's word");
    try (Database database = open("again")) {
      SqliteUserStore store = new SqliteUserStore(database);
      SqliteDataOwner owner = new SqliteDataOwner(store, () -> true);
      assertThat(List.of("paid", "held")).allMatch(id -> store.entry(id).orElseThrow().released());
      assertThat(owner.consent(inquiry("yes"))).isEqualTo(DataOwner.Consent.AWAITED);
      assertThat(owner.consent(inquiry("no"))).isEqualTo(DataOwner.Consent.DENIED);
    }
  }

  @Test
  void aRestoredServerHasNoTokenAndNoCommitAndKeepsNewerKeys() throws IOException {
    String token =
        all.run("analyst add @server grace --budget 5 --json").json().path("token").asText();
    try (Database database = open("server")) {
      new SqliteServerStore(database).commit("open", new byte[] {1});
      new SqliteServerStore(database).commit("fit~1", new byte[] {1});
    }
    String file = all.backUp("server");

    all.run("keygen @server --rotate").text();
    all.run("roster --from @roster.json @server --out @next.json").text();
    all.accept("next.json", "server");
    all.run("switch @server").assertRefused("the old roster stays", "open", "fit");
    assertThat(all.said("switch @server --give-up")).contains("given up: ", "open");

    for (String party : List.of("server/releases.db", "south/ledger.db")) {
      Files.delete(all.at(party));
      Files.deleteIfExists(all.at(party + "-journal"));
    }
    all.run("restore @south @" + file).assertRefused("the backup is of server");
    all.run("restore @server @" + file + " --spent 1").assertRefused("spends nothing");
    all.run("restore @server @" + file).text();
    assertThat(all.status("server").roster()).isEqualTo(all.fingerprint("next.json"));
    try (Database database = open("server")) {
      SqliteServerStore store = new SqliteServerStore(database);
      assertThat(store.analysts().holderOf(token)).isEmpty();
      assertThat(store.commits()).isEmpty();
      Query any = Query.noise(1, 1).epsilon(Epsilon.of(1)).build();
      for (String id : List.of("open", "fit")) {
        assertThat(store.objection(Request.of(id, any)))
            .get()
            .asString()
            .contains("closed for good");
      }
    }
  }
}
