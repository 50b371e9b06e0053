package dev.antiphon.node.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.input.Table;
import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SetUpTest {
  @TempDir Path dir;

  @Test
  void secretsArePrivateNeverOverwrittenAndNeverQuoted() throws IOException {
    Path folder = dir.resolve("ann");
    PartyFolder.create(folder, Role.USER, "ann");
    for (String name : List.of("keys.json", "token", "ledger.db")) {
      assertThat(Files.getPosixFilePermissions(folder.resolve(name)))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
    Path file = folder.resolve("keys.json");
    String keys = Files.readString(file);
    String secret = keys.replaceAll("(?s).*\"signingSecret\" : \"([^\"]+)\".*", "$1");
    assertThat(secret).hasSize(44);
    assertThat(Files.readString(folder.resolve("card.json")) + Keys.read(file))
        .doesNotContain(secret);

    assertThatThrownBy(() -> PartyFolder.create(folder, Role.SERVER, "ann"))
        .hasMessageContaining("never overwritten");
    assertThat(file).hasContent(keys);

    Files.writeString(file, keys.replace('"' + secret + '"', secret));
    assertThatThrownBy(() -> Keys.read(file))
        .hasMessage(file + ": the key file is damaged")
        .hasNoCause();
    Files.writeString(file, "{\"format\": 1}");
    assertThatThrownBy(() -> Keys.read(file)).hasMessageEndingWith("is damaged");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
    assertThatThrownBy(() -> Keys.read(file)).hasMessageContaining("chmod 600");
  }

  @Test
  void theFingerprintCoversEverythingButTheOrderOfTheCards() throws IOException {
    Card hub = PartyFolder.create(dir.resolve("hub"), Role.SERVER, "zentrale", "hub.example:7400");
    Card two = PartyFolder.create(dir.resolve("2"), Role.USER, "Hôpital 2", "two.example:7400");
    Card ten = PartyFolder.create(dir.resolve("10"), Role.USER, "Hôpital 10", "[::1]:7400");
    RosterFile roster = RosterFile.of(List.of(ten, hub, two));
    assertThat(roster.cards()).containsExactly(hub, two, ten);
    assertThat(roster.collusion()).isEqualTo(1);

    Path file = dir.resolve("roster.json");
    RosterFile.of(List.of(two, ten, hub)).write(file);
    Files.writeString(file, "\uFEFF" + Files.readString(file).replace("\n", "\r\n"));
    assertThat(RosterFile.read(file).fingerprint()).isEqualTo(roster.fingerprint());

    Path settings = dir.resolve("2/node.conf");
    Files.writeString(settings, Files.readString(settings).replace("two.example", "moved.example"));
    Card moved = PartyFolder.reissueCard(dir.resolve("2"));
    assertThat(moved.certificate()).isEqualTo(two.certificate());
    Card rekeyed = PartyFolder.create(dir.resolve("new"), Role.USER, two.name(), two.address());
    assertThat(
            List.of(
                roster.fingerprint(),
                RosterFile.of(List.of(hub, two, ten), 0).fingerprint(),
                RosterFile.of(List.of(hub, moved, ten)).fingerprint(),
                RosterFile.of(List.of(hub, rekeyed, ten)).fingerprint()))
        .doesNotHaveDuplicates();

    Card twin = PartyFolder.create(dir.resolve("twin"), Role.USER, "twin", "TWO.example:7400");
    assertThatThrownBy(() -> RosterFile.of(List.of(hub, two, twin)))
        .hasMessageContaining("same address");
    assertThatThrownBy(() -> RosterFile.of(List.of(hub, two, two)))
        .hasMessageContaining("two parties");
    assertThatThrownBy(() -> RosterFile.of(List.of(two, ten))).hasMessageContaining("--server");
    assertThatThrownBy(() -> RosterFile.of(List.of(hub, two, ten), 2))
        .hasMessageContaining("0 to 1");
    Files.writeString(file, Files.readString(file).replace("\"format\" : 1", "\"format\" : 2"));
    assertThatThrownBy(() -> RosterFile.read(file)).hasMessageContaining("has format 2");
  }

  @Test
  void aTrialDealsEvenlyAndKeepsHeadersAsText() throws IOException {
    String odd = "a \"b\" ${HOME} }";
    Path data =
        Files.writeString(
            dir.resolve("in.csv"), "v;\"a \"\"b\"\" ${HOME} }\"\n1,5;x\n2;y\n;z\n4;x\n5;y\n");
    DataFile file = DataFile.of(data, FileSettings.defaults());
    Trial.create(dir.resolve("fed"), 2, 1, file, BigDecimal.TEN);
    for (int user = 1; user <= 2; user++) {
      NodeSettings settings = NodeSettings.read(dir.resolve("fed/user-" + user + "/node.conf"));
      assertThat(settings.columns())
          .containsExactly(
              new Column("v", Column.Type.NUMBER, true), new Column(odd, Column.Type.TEXT, false));
      assertThat(Table.load(settings.data(), settings.columns()).rows()).isEqualTo(4 - user);
    }
    assertThatThrownBy(() -> Trial.create(dir.resolve("fed"), 2, 1, file, BigDecimal.TEN))
        .hasMessageContaining("exists");
    assertThat(dir.resolve("fed/user-1/ledger.db")).exists();

    assertThatThrownBy(() -> Trial.create(dir.resolve("big"), 6, 1, file, BigDecimal.TEN))
        .hasMessageContaining("fewer rows");
    assertThat(dir.resolve("big")).isEmptyDirectory();
  }
}
