package dev.antiphon.protocol.round.internal.terms;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.internal.ListedValues;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Whether a statistic keeps to what a policy offers. */
public final class SchemaRules {
  private static final int KEYS_SHOWN = 12;

  private SchemaRules() {}

  public static Optional<String> objection(Schema schema, Statistic statistic) {
    if (!Column.fold(schema.person()).equals(Column.fold(statistic.unit().person()))) {
      return Optional.of(
          schema.person().isEmpty()
              ? "its policy protects rows and names no person column, so leave out --person"
              : "its policy protects people, so it answers only sql with --person "
                  + schema.person()
                  + " --max-rows N");
    }
    Map<String, ColumnSchema> offered = new LinkedHashMap<>();
    schema.columns().forEach(column -> offered.put(Column.fold(column.name()), column));
    return statistic.columns().stream()
        .flatMap(wanted -> objection(wanted, offered).stream())
        .findFirst()
        .or(
            () ->
                ListedValues.of(statistic).stream()
                    .flatMap(list -> misspelling(list, schema).stream())
                    .findFirst());
  }

  /** Judges by the declared keys alone: whether a value occurs in the rows is secret. */
  private static Optional<String> misspelling(ListedValues list, Schema schema) {
    ColumnSchema column = schema.column(list.column().name()).orElseThrow();
    List<String> keys = column.keys();
    return list.firstOutside(keys)
        .map(
            value ->
                "its policy has no category '"
                    + value
                    + "' in column "
                    + column.name()
                    + " (it has: "
                    + String.join(", ", keys.subList(0, Math.min(keys.size(), KEYS_SHOWN)))
                    + (keys.size() > KEYS_SHOWN ? ", ...)" : ")"));
  }

  private static Optional<String> objection(Column wanted, Map<String, ColumnSchema> columns) {
    ColumnSchema offered = columns.get(Column.fold(wanted.name()));
    if (offered == null) {
      String names =
          columns.values().stream().map(ColumnSchema::name).collect(Collectors.joining(", "));
      return Optional.of("its policy has no column " + wanted.name() + " (it has: " + names + ")");
    }
    if (wanted.type() != Column.Type.TEXT && offered.type() != wanted.type()) {
      return Optional.of(
          "its policy has column "
              + offered.name()
              + " as "
              + Types.noun(offered.type())
              + ", not "
              + Types.noun(wanted.type()));
    }
    if (offered.gaps() && !wanted.gaps()) {
      return Optional.of(
          "its policy lets column "
              + offered.name()
              + " have gaps, so the query needs --missing NUMBER or --missing skip");
    }
    return Optional.empty();
  }
}
