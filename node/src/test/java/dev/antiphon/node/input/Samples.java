package dev.antiphon.node.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Statistic;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** Files in memory, and what is read from them. */
final class Samples {
  static final Column V = new Column("v", Column.Type.NUMBER, false);
  static final Column V_WITH_GAPS = new Column("v", Column.Type.NUMBER, true);
  static final Column CITY = new Column("city", Column.Type.TEXT, true);

  private Samples() {}

  /** Each setting is written name=value. */
  static DataFile file(byte[] bytes, String... settings) {
    FileSettings declared = FileSettings.defaults();
    for (String setting : settings) {
      declared = declared.with(setting.split("=")[0], setting.split("=", 2)[1]);
    }
    return DataFile.of(new ByteArrayInputStream(bytes), "f.csv", declared);
  }

  static DataFile file(String text, String... settings) {
    return file(text.getBytes(UTF_8), settings);
  }

  static List<String> numbers(String text, String... settings) {
    return cells(file(text, settings), V);
  }

  /** Returns a column's cells, numbers in their shortest plain form and gaps as "gap". */
  static List<String> cells(DataFile file, Column column) {
    List<String> cells = new ArrayList<>();
    file.read(
        List.of(column),
        row -> {
          Object cell = column.type() == Column.Type.NUMBER ? row.number(0) : row.text(0);
          cells.add(
              cell instanceof BigDecimal n
                  ? n.stripTrailingZeros().toPlainString()
                  : cell == null ? "gap" : (String) cell);
        });
    return cells;
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  /**
   * Returns a statistic's exact counts, which must be the same streamed and from a node's table.
   */
  static List<Long> counts(DataFile file, Statistic statistic) {
    long[] streamed = Dealer.deal(file, statistic, 1).get(0).tally(statistic).encode();
    assertThat(Table.load(file, statistic.columns()).tally(statistic).encode()).isEqualTo(streamed);
    // A count has two points of its grid for a row.
    return Arrays.stream(streamed).map(points -> points / 2).boxed().toList();
  }

  static List<String> warnings(DataFile file, Statistic statistic) {
    List<String> warnings = new ArrayList<>();
    Dealer.deal(file, statistic, 2, warnings::add);
    return warnings;
  }

  static String assertRefused(DataFile file, Column column, String... words) {
    return assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(file, column))
        .withMessageContainingAll(words)
        .actual()
        .getMessage();
  }

  /** Returns the settings of a node whose configuration has these lines beside its addresses. */
  static NodeSettings node(Path folder, String lines) throws IOException {
    return NodeSettings.read(
        Files.writeString(
            folder.resolve("node.conf"),
            "format = 1\nnetwork.advertised = \"127.0.0.1:7401\"\nhttp.bind = \"127.0.0.1:7501\"\n"
                + lines));
  }
}
