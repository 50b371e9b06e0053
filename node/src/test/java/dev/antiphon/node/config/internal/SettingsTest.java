package dev.antiphon.node.config.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.node.input.FileSettings;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.round.Timing;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  private static final Path NODE = Path.of("../config/node.conf");
  private static final Path SERVER = Path.of("../config/server.conf");

  @TempDir Path folder;

  @Test
  void theExamplesLoadAndShowTheRealDefaults() throws IOException {
    NodeSettings node = NodeSettings.read(NODE);
    assertThat(node.columns()).contains(new Column("days", Column.Type.NUMBER, true));
    assertThat(node.common().timing()).isEqualTo(Timing.standard());
    assertThat(Files.readString(NODE))
        .contains(FileSettings.NAMES.stream().map(name -> " " + name + " = ").toList());

    Path bare = folder.resolve("server.conf");
    Files.writeString(bare, "network.advertised = \"a:1\"\nhttp.bind = \"127.0.0.1:2\"");
    assertThat(ServerSettings.read(SERVER).common().timing()).isEqualTo(Timing.standard());
    assertThat(ServerSettings.read(SERVER).noiseAhead())
        .isEqualTo(ServerSettings.read(bare).noiseAhead());
    assertThat(ServerSettings.read(bare).common().bind()).get().hasToString("a:1");
  }

  @Test
  void theManualGivesTheRealTimingDefaults() throws IOException {
    String timing =
        Pattern.compile("\\| `(timing\\.\\w+)` \\| `(\\w+)`")
            .matcher(Files.readString(Path.of("../docs/configuration.md")))
            .results()
            .map(row -> row.group(1) + " = " + row.group(2) + "\n")
            .collect(Collectors.joining());

    assertThat(timing).hasLineCount(4);
    assertThat(NodeSettings.read(edit("format = 1", timing)).common().timing())
        .isEqualTo(Timing.standard());
  }

  @Test
  void aBudgetKeepsEveryDigit() throws IOException {
    String budget = "0.300000000000000000000000000001";
    assertThat(NodeSettings.read(edit("budget = 10", "budget = " + budget)).limits().budget())
        .contains(new BigDecimal(budget));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          budget = 10        | budgte = 10            | policy.budgte is not a setting; here they are columns, budget
          budget = 10        | budget = -1            | policy.budget is wrong
          budget = 10        | budget = 1e999999999   | policy.budget must be a number
          budget = 10        | budget = NaN           | policy.budget must be a number
          max-epsilon = 1    | max-epsilon = null     | policy.max-epsilon must be a number
          max-epsilon = 1    | max-epsilon = 0        | policy.max-epsilon is wrong
          min-users = 3      | min-users = 2.5        | policy.min-users must be a whole number
          gaps = true        | gap = true             | policy.columns.gap is not a setting
          type = text        | type = txt             | policy.columns.type must be number or text
          decimal = point    | decimals = point       | policy.file.decimals is not a setting
          decimal = point    | decimal = dot          | policy.file.decimal is wrong
          '# silence = 30s'  | silence = 30           | timing.silence must be a time with its unit
          http.bind =        | htp.bind =             | htp is not a setting
          "127.0.0.1:7501"   | "127.0.0.1:99999"      | http.bind is wrong
          advertised = "127.0.0.1 | advertised = "0.0.0.0 | network.advertised is wrong
          """)
  void aMistakeIsRefusedWithItsFileLineAndKey(String right, String wrong, String complaint)
      throws IOException {
    List<String> lines = Files.readAllLines(NODE);
    int line = 1 + lines.indexOf(lines.stream().filter(l -> l.contains(right)).findFirst().get());
    Path file = edit(right, wrong);
    assertThatThrownBy(() -> NodeSettings.read(file))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith(file + ":" + line + ": " + complaint);
  }

  @Test
  void aMissingBudgetBadSyntaxAndANewerFormatAreRefused() {
    assertThatThrownBy(() -> NodeSettings.read(edit("budget = 10", "")))
        .hasMessageEndingWith("policy.budget is missing");
    assertThatThrownBy(() -> NodeSettings.read(edit("timing {", "timing {{")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageMatching("(?s).*node.conf, line \\d+:.*");
    assertThatThrownBy(() -> NodeSettings.read(edit("format = 1", "format = 2\nnew-key = 1")))
        .hasMessageContaining("has format 2");
  }

  private Path edit(String from, String to) throws IOException {
    return Files.writeString(folder.resolve("node.conf"), Files.readString(NODE).replace(from, to));
  }
}
