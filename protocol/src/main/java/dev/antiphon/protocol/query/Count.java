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
 * The number of rows whose cell equals a value, as text by {@link Column#fold} or as a number. A
 * gap matches nothing.
 *
 * @param column the header
 * @param value the text to look for
 * @param exactCase whether letter case matters
 */
public record Count(
    @JsonProperty(required = true) String column,
    @JsonProperty(required = true) String value,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) @JsonSetter(nulls = Nulls.AS_EMPTY)
        boolean exactCase)
    implements Statistic {
  /** Refuses a blank column or value. */
  public Count {
    Checks.columnName(column);
    if (Column.fold(value).isEmpty()) {
      throw new IllegalArgumentException("a count needs a value to look for");
    }
  }

  /** A count that ignores letter case. */
  public Count(String column, String value) {
    this(column, value, false);
  }

  @Override
  public List<Column> columns() {
    return List.of(new Column(column, Column.Type.TEXT, true));
  }

  @Override
  public int dimension() {
    return 1;
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
