package dev.antiphon.node.config.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Reads the {@code columns} of a policy or of a schema file. */
public final class ColumnSettings {
  private ColumnSettings() {}

  /** Reads a file that has nothing but columns. */
  public static Schema readFile(Path file) {
    return read(Section.load(file, List.of("columns")));
  }

  /** Reads the columns of a section, and its person column if it names one. */
  static Schema read(Section section) {
    List<ColumnSchema> columns =
        section.sections("columns", List.of("name", "type", "gaps", "min", "max", "keys")).stream()
            .map(ColumnSettings::column)
            .toList();
    if (columns.isEmpty()) {
      throw section.error("columns", "is empty; list the columns that may be queried");
    }
    Schema rows = section.checked("columns", () -> Schema.of(columns));
    return section
        .parsed(
            "person",
            person -> new Schema(columns, new Column(person, Column.Type.TEXT, false).name()))
        .orElse(rows);
  }

  private static ColumnSchema column(Section section) {
    String typeName = section.text("type").orElseThrow(() -> section.missing("type"));
    Column.Type type =
        Stream.of(Column.Type.values())
            .filter(one -> one.name().toLowerCase(Locale.ROOT).equals(typeName))
            .findAny()
            .orElseThrow(() -> section.error("type", "must be number or text, or date or boolean"));
    boolean gaps = section.flag("gaps").orElse(false);
    ColumnSchema plain =
        section
            .parsed("name", name -> ColumnSchema.of(new Column(name, type, gaps)))
            .orElseThrow(() -> section.missing("name"));
    List<String> keys = section.texts("keys").orElse(List.of());
    ColumnSchema keyed = section.checked("keys", () -> plain.withKeys(keys));
    if (section.text("min").isEmpty() && section.text("max").isEmpty()) {
      return keyed;
    }
    String min = section.text("min").orElseThrow(() -> section.missing("min"));
    return section
        .parsed("max", max -> keyed.withBounds(min, max))
        .orElseThrow(() -> section.missing("max"));
  }
}
