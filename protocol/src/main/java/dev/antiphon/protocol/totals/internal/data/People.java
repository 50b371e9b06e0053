package dev.antiphon.protocol.totals.internal.data;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.totals.internal.PackedLongs;
import dev.antiphon.protocol.totals.internal.StoredTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Says whose each row is. Ids are compared in full, so two people are never taken for one. */
final class People {
  private final Map<String, Integer> numbers = new HashMap<>();
  private final PackedLongs owners = new PackedLongs();

  /** Returns the place of the person column, which a statistic and a policy always have. */
  static int placeIn(List<Column> columns, String person) {
    return columns.stream()
        .map(column -> Column.fold(column.name()))
        .toList()
        .indexOf(Column.fold(person));
  }

  /** Takes the next row's folded id, or null if it has none. */
  void add(@Nullable String id) {
    owners.add(
        id == null ? StoredTable.NOBODY : numbers.computeIfAbsent(id, fresh -> numbers.size()));
  }

  void addAll(StoredTable table, int column) {
    for (long row = 0; row < table.rows(); row++) {
      add(table.column(column).folded(row));
    }
  }

  StoredTable sort(StoredTable table) {
    return table.sortedBy(owners, numbers.size());
  }
}
