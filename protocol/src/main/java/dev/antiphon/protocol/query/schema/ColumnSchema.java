package dev.antiphon.protocol.query.schema;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.expression.Deductions;
import dev.antiphon.protocol.query.internal.expression.TextValue;
import dev.antiphon.protocol.query.internal.expression.Values;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A column with what is publicly known of its cells. Choose all of it without looking at them.
 *
 * @param name the header
 * @param type how its cells are read
 * @param gaps whether a cell may be empty
 * @param bounds what aggregated values are clamped to, or null; for dates, in days from 1970, and
 *     for timestamps in microseconds
 * @param keys the groups that the column has, or none
 * @param maxLength the most characters of its text that a query reads, or 0 for 1,000
 */
public record ColumnSchema(
    @JsonProperty(required = true) String name,
    @JsonProperty(required = true) Column.Type type,
    @JsonProperty(required = true) boolean gaps,
    @JsonSetter(nulls = Nulls.SET) @Nullable Bounds bounds,
    @JsonProperty(required = true) List<String> keys,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) @JsonSetter(nulls = Nulls.AS_EMPTY)
        int maxLength) {

  /** Refuses bounds and keys that do not fit the type, and a key that is given twice. */
  public ColumnSchema {
    Checks.columnName(name);
    Checks.size("keys of " + name, keys.size(), 0, Deductions.MAX_KEYS);
    Checks.size("characters in " + name, maxLength, 0, TextValue.MAX_LENGTH);
    keys = keys.stream().map(String::strip).toList();
    if (bounds != null && type != Column.Type.NUMBER && !type.isTime()) {
      throw new IllegalArgumentException(
          name + " is " + Checks.noun(type) + ", so it has no bounds");
    }
    Set<Object> seen = new TreeSet<>(Values::compare);
    for (String key : keys) {
      if (!seen.add(value(name, type, key))) {
        throw new IllegalArgumentException("the key '" + key + "' of " + name + " is given twice");
      }
    }
  }

  /** A column whose text is read up to 1,000 characters. */
  public ColumnSchema(
      String name, Column.Type type, boolean gaps, @Nullable Bounds bounds, List<String> keys) {
    this(name, type, gaps, bounds, keys, 0);
  }

  /** Returns a column of which nothing more is known. */
  public static ColumnSchema of(Column column) {
    return new ColumnSchema(column.name(), column.type(), column.gaps(), null, List.of());
  }

  /**
   * Returns a copy with bounds, written as numbers or in ISO form. Timestamps that end on a date
   * include all of that day.
   */
  public ColumnSchema withBounds(String min, String max) {
    Column.Type ends = type.isTime() ? type : Column.Type.NUMBER;
    String last =
        type == Column.Type.TIMESTAMP && max.strip().matches("[0-9-]{10}")
            ? max.strip() + " 23:59:59.999999"
            : max;
    return new ColumnSchema(
        name,
        type,
        gaps,
        new Bounds((BigDecimal) value(name, ends, min), (BigDecimal) value(name, ends, last)),
        keys,
        maxLength);
  }

  /** Returns a copy with these keys. */
  public ColumnSchema withKeys(List<String> groups) {
    return new ColumnSchema(name, type, gaps, bounds, groups, maxLength);
  }

  /**
   * Returns a copy whose text is searched and compared up to so many characters, which takes less
   * time.
   */
  public ColumnSchema withMaxLength(int characters) {
    return new ColumnSchema(name, type, gaps, bounds, keys, characters);
  }

  /** Returns how the column is read. */
  public Column column() {
    return new Column(name, type, gaps);
  }

  private static Object value(String name, Column.Type type, String text) {
    Object value = Column.fold(text).isEmpty() ? null : Values.parse(text.strip(), type, true);
    if (value == null) {
      throw new IllegalArgumentException(
          "'" + text + "' does not fit " + name + ", which needs " + Checks.noun(type));
    }
    return value;
  }
}
