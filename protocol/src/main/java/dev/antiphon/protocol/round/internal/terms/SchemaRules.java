package dev.antiphon.protocol.round.internal.terms;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Whether a statistic keeps to what a policy offers. */
public final class SchemaRules {

  private SchemaRules() {}

  public static Optional<String> objection(Schema schema, Statistic statistic) {
    if (!Column.fold(schema.person()).equals(Column.fold(statistic.unit().person()))) {
      return Optional.of(
          schema.person().isEmpty()
              ? "its policy protects rows and names no person column, so the query may name none"
              : "its policy protects people, so it answers only SQL whose person column is "
                  + schema.person());
    }
    Map<String, ColumnSchema> offered = new LinkedHashMap<>();
    schema.columns().forEach(column -> offered.put(Column.fold(column.name()), column));
    return statistic.columns().stream()
        .flatMap(wanted -> objection(wanted, offered).stream())
        .findFirst();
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
              + Checks.noun(offered.type())
              + ", not "
              + Checks.noun(wanted.type()));
    }
    if (offered.gaps() && !wanted.gaps()) {
      return Optional.of(
          "its policy lets column "
              + offered.name()
              + " have gaps, so the query must skip or fill them");
    }
    return Optional.empty();
  }
}
