package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What is declared beside a query. What the analyst gives comes first, then its schema, and then
 * the policies.
 *
 * @param bounds the two ends of each, by folded names of columns or of what the query names with AS
 * @param keys likewise
 */
public record Declarations(
    Map<String, List<String>> bounds,
    Map<String, List<String>> keys,
    Schema declared,
    Schema offered) {

  /** Returns the type that bounds with these ends are for. */
  public static Column.Type boundsType(List<String> ends) {
    return Column.Type.DATE.accepts(ends.get(0)) ? Column.Type.DATE : Column.Type.NUMBER;
  }

  /** Returns what the schema and the policies say of a column. */
  List<ColumnSchema> known(String name) {
    return Stream.of(declared, offered).flatMap(schema -> schema.column(name).stream()).toList();
  }

  /** Returns a column with the bounds and keys that are given for it. */
  ColumnSchema column(String name, Column.Type type, boolean isPerson) {
    List<ColumnSchema> known = known(name);
    List<ColumnSchema> alike = known.stream().filter(one -> one.type() == type).toList();
    ColumnSchema column =
        new ColumnSchema(
            name,
            type,
            !isPerson && (known.isEmpty() || known.get(known.size() - 1).gaps()),
            alike.stream().flatMap(one -> Stream.ofNullable(one.bounds())).findFirst().orElse(null),
            keys.getOrDefault(
                Column.fold(name),
                alike.stream()
                    .map(ColumnSchema::keys)
                    .filter(list -> !list.isEmpty())
                    .findFirst()
                    .orElse(List.of())),
            known.stream()
                .mapToInt(ColumnSchema::maxLength)
                .filter(length -> length > 0)
                .findFirst()
                .orElse(0));
    List<String> ends = bounds.get(Column.fold(name));
    return ends == null ? column : column.withBounds(ends.get(0), ends.get(1));
  }
}
