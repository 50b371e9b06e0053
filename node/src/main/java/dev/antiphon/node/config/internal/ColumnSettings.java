package dev.antiphon.node.config.internal;

import dev.antiphon.node.input.FileSettings;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Reads the {@code columns} of a policy or of a schema file. */
public final class ColumnSettings {
  private static final List<String> KEYS =
      List.of(
          "name",
          "type",
          "gaps",
          "min",
          "max",
          "keys",
          "categories",
          "na",
          "read-as",
          "max-length");

  private ColumnSettings() {}

  /** Reads a file that has nothing but columns. */
  public static Schema readFile(Path file) {
    Section root = Section.load(file, List.of("columns"));
    for (Section column : root.sections("columns", KEYS)) {
      for (String key : List.of("na", "read-as")) {
        if (column.texts(key).isPresent()) {
          throw column.error(key, "belongs in a node's policy; for a file, use --" + key);
        }
      }
    }
    return read(root);
  }

  /** Adds each column's own codes, for gaps and for numbers, to a policy's file settings. */
  static FileSettings withGapCodes(Section policy, FileSettings settings) {
    FileSettings all = settings;
    for (Section column : policy.sections("columns", KEYS)) {
      String name = column.text("name").orElseThrow();
      FileSettings gaps = all.withGapCodes(name, column.texts("na").orElse(List.of()));
      all =
          column.checked(
              "read-as",
              () -> gaps.withNumberCodes(name, column.texts("read-as").orElse(List.of())));
    }
    return all;
  }

  /** Reads the columns of a section, and its person column if it names one. */
  static Schema read(Section section) {
    List<ColumnSchema> columns =
        section.sections("columns", KEYS).stream().map(ColumnSettings::column).toList();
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
            .orElseThrow(
                () ->
                    section.error("type", "must be number or text, or date, timestamp or boolean"));
    boolean coded = !section.texts("na").orElse(List.of()).isEmpty();
    boolean gaps = section.flag("gaps").orElse(coded);
    if (coded && !gaps) {
      throw section.error("na", "lists codes for a gap, so gaps cannot be false");
    }
    ColumnSchema plain =
        section
            .parsed("name", name -> ColumnSchema.of(new Column(name, type, gaps)))
            .orElseThrow(() -> section.missing("name"))
            .withMaxLength(section.whole("max-length", 1, 1000).orElse(0));
    String keysName = section.texts("categories").isPresent() ? "categories" : "keys";
    if (section.texts("keys").isPresent() && keysName.equals("categories")) {
      throw section.error("categories", "is another name for keys; give one of them");
    }
    List<String> keys = section.texts(keysName).orElse(List.of());
    ColumnSchema keyed = section.checked(keysName, () -> plain.withKeys(keys));
    if (section.text("min").isEmpty() && section.text("max").isEmpty()) {
      return keyed;
    }
    String min = section.text("min").orElseThrow(() -> section.missing("min"));
    return section
        .parsed("max", max -> keyed.withBounds(min, max))
        .orElseThrow(() -> section.missing("max"));
  }
}
