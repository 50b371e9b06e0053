package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.CountPart;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads survival curves by the life table: a row that is censored within an interval is at risk for
 * half of it. For each interval in turn, a group has the events, those rows, and the rows that are
 * censored at its very end. Last come those who outlast them all.
 *
 * <p>A band holds at each time by itself. It adds Greenwood's variance to what the noise of every
 * count gives, to the first order.
 */
public final class SurvivalReader {
  /** The counts of one interval. */
  public static final int CELLS = 3;

  private static final double NORMAL = 1.96;

  /**
   * The half-width of a single Laplace noise, in deviations, which is the widest of a sum of them.
   */
  private static final double LAPLACE = 2.12;

  /** A curve ends where those at risk are fewer than so many deviations of their noise. */
  private static final double CLEAR = 4;

  private static final MathContext DIGITS = new MathContext(6);

  private final CountPart part;
  private final NoisyTotals totals;
  private final List<BigDecimal> ends;
  private final double deviation;
  private boolean endsEarly;

  public SurvivalReader(CountPart part, NoisyTotals totals, List<BigDecimal> ends) {
    this.part = part;
    this.totals = totals;
    this.ends = ends;
    deviation = totals.noise(part).deviation();
  }

  /** Takes the keys of each grouping, of which the last changes fastest. */
  public Answer read(List<List<Object>> keys, PrivacyUnit unit) {
    int cells = CELLS * ends.size() + 1;
    List<List<ResultTable.Cell>> table = new ArrayList<>();
    for (int group = 0; group < part.dimension() / cells; group++) {
      List<ResultTable.Cell> names = new ArrayList<>();
      for (int i = keys.size() - 1, rest = group; i >= 0; rest /= keys.get(i--).size()) {
        names.add(0, new ResultTable.Cell(keys.get(i).get(rest % keys.get(i).size()), null));
      }
      double[] counts =
          IntStream.range(group * cells, (group + 1) * cells)
              .mapToDouble(cell -> (double) totals.count(part, cell))
              .toArray();
      curve(counts).forEach(row -> table.add(Stream.concat(names.stream(), row.stream()).toList()));
    }
    List<String> notes = new ArrayList<>();
    if (endsEarly) {
      notes.add(
          "A curve ends where too few rows are left at risk to be told from the noise. Use fewer intervals or groups, or a greater epsilon.");
    }
    if (unit.maxRows() > 1) {
      notes.add("The bands take a person's rows as independent.");
    }
    return new Answer(List.of(), table, notes);
  }

  private List<List<ResultTable.Cell>> curve(double[] counts) {
    List<List<ResultTable.Cell>> rows = new ArrayList<>();
    // How the logarithm of the curve so far moves with each count.
    double[] slopes = new double[counts.length];
    double survival = 1;
    double shown = 1;
    double highest = 1;
    double greenwood = 0;
    boolean known = true;
    for (int k = 0; k < ends.size(); k++) {
      double events = counts[CELLS * k];
      double atRisk = Arrays.stream(counts, CELLS * k, counts.length).sum();
      double exposed = atRisk - counts[CELLS * k + 1] / 2;
      double left = exposed - events;
      int summed = counts.length - CELLS * k;
      known &= exposed > CLEAR * deviation * Math.sqrt(summed) && left >= 1;
      ResultTable.Cell estimate = new ResultTable.Cell(null, ends(0, highest));
      if (known) {
        survival *= left / exposed;
        // The one is for an interval with no events, which still has an error.
        greenwood += Math.max(events, k == 0 ? 1 : 0) / (exposed * left);
        slopes[CELLS * k] -= 1 / exposed;
        for (int later = CELLS * k + 1; later < counts.length; later++) {
          slopes[later] += (1 / left - 1 / exposed) * (later == CELLS * k + 1 ? 0.5 : 1);
        }
        double noise =
            deviation * Math.sqrt(Arrays.stream(slopes).map(slope -> slope * slope).sum());
        double half = survival * Math.hypot(NORMAL * Math.sqrt(greenwood), LAPLACE * noise);
        shown = Math.min(shown, survival);
        highest = Math.min(1, survival + half);
        estimate =
            new ResultTable.Cell(
                rounded(shown), ends(Math.max(0, Math.min(shown, survival - half)), highest));
      }
      endsEarly |= !known;
      rows.add(
          List.of(
              new ResultTable.Cell(ends.get(k), null),
              count(atRisk, summed),
              count(events, 1),
              estimate));
    }
    return rows;
  }

  private ResultTable.Cell count(double value, int summed) {
    double half = Math.ceil(LAPLACE * deviation * Math.sqrt(summed));
    return new ResultTable.Cell(
        (long) value,
        new ResultTable.Ends(BigDecimal.valueOf(value - half), BigDecimal.valueOf(value + half)));
  }

  private static ResultTable.Ends ends(double low, double high) {
    return new ResultTable.Ends(rounded(low), rounded(high));
  }

  private static BigDecimal rounded(double value) {
    return new BigDecimal(value, DIGITS);
  }
}
