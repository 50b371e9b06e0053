package dev.antiphon.protocol.query.schema;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.expression.ValueIndex;
import dev.antiphon.protocol.query.internal.expression.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What is public about a table: what a user's policy offers, or what an analyst declares.
 *
 * @param columns its columns
 * @param person the column that says whose row it is, or empty if the unit of privacy is a row
 */
public record Schema(List<ColumnSchema> columns, String person) {
  /** The schema that declares nothing. */
  public static final Schema NONE = of(List.of());

  /** Refuses a column that is given twice, and a person column that is missing or may have gaps. */
  public Schema {
    columns = List.copyOf(columns);
    Checks.distinct("column", columns.stream().map(ColumnSchema::name).toList());
    if (!person.isEmpty() && find(columns, person).filter(column -> !column.gaps()).isEmpty()) {
      throw new IllegalArgumentException(
          "the person column " + person + " must be among the columns, with no gaps");
    }
  }

  /** Returns the schema of a table whose unit of privacy is a row. */
  public static Schema of(List<ColumnSchema> columns) {
    return new Schema(columns, "");
  }

  /**
   * Returns what several users offer together: every column, with the widest bounds and all the
   * keys, as text where they disagree on its type. It has no person column.
   */
  public static Schema union(List<Schema> schemas) {
    Map<String, ColumnSchema> all = new LinkedHashMap<>();
    for (Schema schema : schemas) {
      schema.columns.forEach(
          column -> all.merge(Column.fold(column.name()), column, Schema::union));
    }
    return of(List.copyOf(all.values()));
  }

  /** Returns the column of this name, in any letter case. */
  public Optional<ColumnSchema> column(String name) {
    return find(columns, name);
  }

  private static Optional<ColumnSchema> find(List<ColumnSchema> columns, String name) {
    String folded = Column.fold(name);
    return columns.stream().filter(column -> Column.fold(column.name()).equals(folded)).findFirst();
  }

  private static ColumnSchema union(ColumnSchema a, ColumnSchema b) {
    Column.Type type = a.type() == b.type() ? a.type() : Column.Type.TEXT;
    Bounds bounds =
        Stream.of(a, b)
            .filter(one -> one.type() == type)
            .flatMap(one -> Stream.ofNullable(one.bounds()))
            .reduce((x, y) -> new Bounds(x.min().min(y.min()), x.max().max(y.max())))
            .orElse(null);
    // One user's keys may differ by case alone, but two users' spellings of a key are one key.
    ValueIndex first = ValueIndex.of(a.keys(), type, false);
    List<String> keys =
        Stream.concat(
                a.keys().stream(),
                b.keys().stream().filter(key -> first.find(Values.parse(key, type)) < 0))
            .toList();
    int length =
        a.maxLength() == 0 || b.maxLength() == 0 ? 0 : Math.max(a.maxLength(), b.maxLength());
    return new ColumnSchema(a.name(), type, a.gaps() || b.gaps(), bounds, keys, length);
  }
}
