package dev.antiphon.protocol.plan;

import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import java.util.List;
import java.util.OptionalDouble;

/**
 * What a query would give, from public numbers alone.
 *
 * @param query the query
 * @param accuracy its expected error and accounting
 * @param error95 half the width of its widest 95% interval; for a mean that skips gaps, with none
 *     to skip and the mean at the midpoint
 * @param contributors how many users would run the circuit; 0 for divisible
 * @param andGates the circuit's AND gates for one coordinate; 0 for divisible
 * @param gamma the width of the staircase's high stair, in sensitivities; empty for divisible and
 *     for an hourglass
 * @param parts how epsilon is divided, with the errors for a group that has all the rows. For SQL,
 *     the accuracy, the interval and gamma above are those of the first part, and the gates those
 *     of one sample of each law
 */
public record Forecast(
    Query query,
    Accuracy accuracy,
    double error95,
    int contributors,
    int andGates,
    OptionalDouble gamma,
    List<PartSummary> parts) {
  /** Copies the parts. */
  public Forecast {
    parts = List.copyOf(parts);
  }

  /** A forecast that lists no parts. */
  public Forecast(
      Query query,
      Accuracy accuracy,
      double error95,
      int contributors,
      int andGates,
      OptionalDouble gamma) {
    this(query, accuracy, error95, contributors, andGates, gamma, List.of());
  }
}
