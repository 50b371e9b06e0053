package dev.antiphon.node.input;

import dev.antiphon.node.input.internal.cells.DateReader;
import dev.antiphon.node.input.internal.cells.NumberReader.Reading;
import dev.antiphon.node.input.internal.rows.RowReader;
import dev.antiphon.protocol.query.Column;
import org.jspecify.annotations.Nullable;

/**
 * Finds the type that all the cells of a column have, unless it has one, and whether any is a gap.
 */
final class ColumnProfile {
  private static final int COMPACT_DATE = "20241231".length();

  private final String name;
  private final Column.@Nullable Type declared;
  private boolean number;
  private boolean text;
  private boolean gap;
  private boolean empty;
  private boolean dates = true;
  private boolean times;
  private boolean stamps = true;
  private boolean years = true;
  private boolean truths = true;

  ColumnProfile(String name, Column.@Nullable Type declared) {
    this.name = name;
    this.declared = declared;
  }

  void add(RowReader row, int column) {
    Reading reading = row.classify(column);
    String cell = row.text(column);
    empty |= cell == null;
    if (cell != null && reading != Reading.GAP) {
      String iso = dates ? row.asDate(column) : "";
      dates = !iso.isEmpty();
      times |= DateReader.hasTimeOfDay(iso);
      stamps = stamps && Column.Type.TIMESTAMP.accepts(iso);
      years &= cell.length() < COMPACT_DATE;
      truths &= cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
    }
    switch (reading) {
      case GAP -> gap = true;
      case TEXT, TOO_LONG -> text = true;
      default -> number = true;
    }
  }

  Column column() {
    Column.Type type = declared != null ? declared : type();
    return new Column(name, type, type == Column.Type.TEXT ? empty : gap);
  }

  private Column.Type type() {
    if (dates && (text || !years)) {
      return times && stamps ? Column.Type.TIMESTAMP : Column.Type.DATE;
    } else if (text) {
      return truths ? Column.Type.BOOLEAN : Column.Type.TEXT;
    }
    return number ? Column.Type.NUMBER : Column.Type.TEXT;
  }
}
