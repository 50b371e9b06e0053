package dev.antiphon.protocol.totals.internal.data;

import dev.antiphon.protocol.query.ClippedVector;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Statistic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A user's rows, held as one array for each row: the shape of long vectors. */
public final class MatrixData implements OwnRows {
  private final ColumnNames names;
  private final double[][] rows;

  public MatrixData(ColumnNames names, double[][] rows) {
    this.names = names;
    this.rows = rows.clone();
    int width = names.asList().size();
    for (int r = 0; r < rows.length; r++) {
      String row = "row " + (r + 1);
      if (rows[r].length != width) {
        throw new IllegalArgumentException(row + " has " + rows[r].length + " cells, not " + width);
      }
      Doubles.refuseGaps(rows[r], i -> row + " of the column \"" + names.asList().get(i) + "\"");
    }
  }

  @Override
  public long rows() {
    return rows.length;
  }

  @Override
  public void addTo(ProgramTally tally, Statistic statistic) {
    int[] places = placesOf(statistic);

    for (double[] row : rows) {
      tally.add(new DoubleRow(column -> row[places[column]]));
    }
  }

  private int[] placesOf(Statistic statistic) {
    List<String> own = names.asList();
    if (statistic instanceof ClippedVector vector && vector.names().equals(names)) {
      return IntStream.range(0, own.size()).toArray();
    }
    Map<String, Integer> places = new HashMap<>();
    for (int i = 0; i < own.size(); i++) {
      places.put(Column.fold(own.get(i)), i);
    }
    return statistic.columns().stream().mapToInt(column -> placeOf(column, places)).toArray();
  }

  private int placeOf(Column column, Map<String, Integer> places) {
    Integer place = places.get(Column.fold(column.name()));
    if (place == null) {
      throw new IllegalArgumentException(
          "there is no column \"" + column.name() + "\"; the columns are " + names);
    }
    return place;
  }
}
