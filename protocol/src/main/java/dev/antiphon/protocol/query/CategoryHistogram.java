package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.util.List;

/**
 * A histogram of a text column. Cells are matched by {@link Column#fold}, or failing that by
 * number, and a gap goes to the further cell.
 *
 * @param column the header
 * @param categories the public categories; never read them off the data
 * @param exactCase whether letter case matters
 */
public record CategoryHistogram(
    @JsonProperty(required = true) String column,
    @JsonProperty(required = true) List<String> categories,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) @JsonSetter(nulls = Nulls.AS_EMPTY)
        boolean exactCase)
    implements Histogram {
  /** Refuses blank and repeated categories. */
  public CategoryHistogram {
    Checks.columnName(column);
    Checks.size("categories", categories.size(), 1, MAX_DIMENSION - 1);
    categories = List.copyOf(categories);
    Checks.distinct(
        "category", categories, name -> exactCase ? Column.normalise(name) : Column.fold(name));
    if (categories.contains(OTHER)) {
      throw new IllegalArgumentException(OTHER + " labels the further cell, so it is no category");
    }
  }

  /** A histogram that ignores letter case. */
  public CategoryHistogram(String column, List<String> categories) {
    this(column, categories, false);
  }

  @Override
  public String label(int cell) {
    return cell == categories.size() ? OTHER : categories.get(cell);
  }

  @Override
  public List<Column> columns() {
    return List.of(new Column(column, Column.Type.TEXT, true));
  }

  @Override
  public int dimension() {
    return categories.size() + 1;
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
