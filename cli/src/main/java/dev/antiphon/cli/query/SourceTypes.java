package dev.antiphon.cli.query;

import dev.antiphon.node.config.SchemaFile;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Compiles a query with the types that its file or database gives to the columns which no schema
 * file declares.
 */
final class SourceTypes {
  /** Files keep numbers and dates as text, and truth values and dates as numbers. */
  private static final List<Column.Type> YIELDING =
      List.of(Column.Type.TEXT, Column.Type.NUMBER, Column.Type.BOOLEAN);

  private SourceTypes() {}

  /**
   * Where a type does not fit how the query uses a column, the query decides, as for a CSV file.
   */
  static Query compile(SqlQuery sql, String text, DeclaringOptions flags, DataFile file) {
    Schema declared = flags.schema == null ? Schema.NONE : SchemaFile.read(flags.schema);
    String person = Column.fold(Objects.requireNonNullElse(flags.person, ""));
    String words = Column.fold(flags.words(text));
    List<String> codes = file.codeColumns().stream().map(Column::fold).toList();
    List<ColumnSchema> all = new ArrayList<>(declared.columns());
    List<ColumnSchema> yielding = new ArrayList<>();
    file.types()
        .forEach(
            (name, type) -> {
              if (!name.isEmpty()
                  && words.contains(name)
                  && !name.equals(person)
                  && declared.column(name).isEmpty()) {
                (codes.contains(name) ? all : yielding)
                    .add(ColumnSchema.of(new Column(name, type, true)));
              }
            });
    all.addAll(yielding);
    for (Column.Type type : YIELDING) {
      try {
        return compile(sql, all);
      } catch (IllegalArgumentException misfit) {
        all.removeIf(column -> column.type() == type && yielding.contains(column));
      }
    }
    try {
      return compile(sql, all);
    } catch (IllegalArgumentException misfit) {
      // pandas has no type for a date but a timestamp.
      all.replaceAll(
          column ->
              column.type() == Column.Type.TIMESTAMP && yielding.contains(column)
                  ? ColumnSchema.of(new Column(column.name(), Column.Type.DATE, true))
                  : column);
      try {
        return compile(sql, all);
      } catch (IllegalArgumentException neither) {
        throw misfit;
      }
    }
  }

  private static Query compile(SqlQuery sql, List<ColumnSchema> columns) {
    return sql.withOtherCodes().withSchema(Schema.of(columns)).compile();
  }
}
