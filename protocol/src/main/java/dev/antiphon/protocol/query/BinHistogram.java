package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.math.BigDecimal;
import java.util.List;

/**
 * A histogram of a number column. A bin holds its lower edge, the last bin holds both of its edges,
 * and numbers outside them all go to the further cell.
 *
 * @param column the header
 * @param edges at least two, in rising order
 * @param missing what to do with a gap
 */
public record BinHistogram(
    @JsonProperty(required = true) String column,
    @JsonProperty(required = true) List<BigDecimal> edges,
    Missing missing)
    implements Histogram {
  /** Refuses edges that do not rise. */
  public BinHistogram {
    Checks.columnName(column);
    Checks.size("bin edges", edges.size(), 2, MAX_DIMENSION);
    edges = edges.stream().map(edge -> Checks.number("a bin edge", edge)).toList();
    for (int i = 1; i < edges.size(); i++) {
      if (edges.get(i).compareTo(edges.get(i - 1)) <= 0) {
        throw new IllegalArgumentException(
            "bin edges must rise, but "
                + edges.get(i).toPlainString()
                + " follows "
                + edges.get(i - 1).toPlainString());
      }
    }
    missing = Missing.orDefault(missing);
  }

  @Override
  public String label(int cell) {
    int bins = edges.size() - 1;
    if (cell == bins) {
      return OTHER;
    }
    String range = edges.get(cell).toPlainString() + ", " + edges.get(cell + 1).toPlainString();
    return "[" + range + (cell == bins - 1 ? "]" : ")");
  }

  @Override
  public List<Column> columns() {
    return List.of(missing.numberColumn(column));
  }

  @Override
  public int dimension() {
    return edges.size();
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
