package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Survival curves by group, from one round of counts on public intervals of time.
 *
 * @param frame the rows
 * @param time how long a row was followed
 * @param event whether that time ends in the event
 * @param groups what the rows are grouped by
 * @param times the ends of the intervals, rising; or none, for equal ones between the time's bounds
 * @param intervals how many equal ones
 */
public record Survival(
    @JsonProperty(required = true) Frame frame,
    @JsonProperty(required = true) Expression time,
    @JsonProperty(required = true) Expression event,
    @JsonProperty(required = true) List<Expression> groups,
    @JsonProperty(required = true) List<BigDecimal> times,
    @JsonProperty(required = true) int intervals)
    implements Formulated {
  private static final int MAX_INTERVALS = 200;

  /** Copies the lists, and refuses times that do not rise. */
  public Survival {
    groups = List.copyOf(groups);
    times = times.stream().map(end -> Checks.number("a time", end.toString())).toList();
    intervals = times.isEmpty() ? intervals : times.size();
    Checks.size("intervals of time", intervals, 1, MAX_INTERVALS);
    for (int i = 1; i < times.size(); i++) {
      if (times.get(i).compareTo(times.get(i - 1)) <= 0) {
        throw new IllegalArgumentException("the times must rise");
      }
    }
  }

  @Override
  public List<Column> columns() {
    return frame.select(values()).columns();
  }

  @Override
  public int dimension() {
    return StatisticCompiler.compile(this).program().dimension();
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }

  @Override
  public List<Expression> values() {
    return Stream.concat(Stream.of(time, event), groups.stream()).toList();
  }

  /** Returns the columns of its table: the groups, and then the four of a curve. */
  public List<String> header() {
    return Stream.concat(
            groups.stream().map(Model::name), Stream.of("time", "at risk", "events", "survival"))
        .toList();
  }

  /** Returns its formula and its filter. */
  @Override
  public String toString() {
    return "survival curves "
        + left(time, event)
        + " ~ "
        + (groups.isEmpty()
            ? "1"
            : groups.stream().map(Model::name).collect(Collectors.joining(" + ")))
        + frame.event(event)
        + ", on "
        + intervals
        + " intervals"
        + frame.clause();
  }

  static String left(Expression time, Expression event) {
    return "Surv(" + Model.name(time) + ", " + Model.name(event) + ")";
  }
}
