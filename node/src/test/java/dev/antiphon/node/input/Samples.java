package dev.antiphon.node.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.protocol.query.Column;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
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
      declared = declared.with(setting.split("=")[0], setting.split("=")[1]);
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
          Object cell = column.type() == Column.Type.TEXT ? row.text(0) : row.number(0);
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
}
