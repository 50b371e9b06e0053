package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.totals.internal.TreePart;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Map;

/** Reads any quantile of a group from its tree of counts. */
public record QuantileReader(TreePart part, String name, Range bounds) implements PartReader {
  private static final int FAN = TreePart.FAN;

  @Override
  public double sensitivity() {
    return 1;
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of("rank of the median", noise.deviation() * Math.sqrt(spread(0.5)));
  }

  /**
   * The estimate is the length over which the noisy number of rows below falls short of the wanted
   * rank, which is where it passes that rank if it does so once. The interval is made of whole
   * bins: it holds every bin that the noise at its own two edges cannot rule out.
   */
  public Estimated quantile(NoisyTotals totals, int group, double fraction, double confidence) {
    double[] bins = consistent(totals, group);
    double rows = Arrays.stream(bins).sum();
    PartNoise noise = totals.noise(part);
    // An exact quantile lies within one row of the share of all rows.
    double slack = 1 + noise.tailOfCounts(spread(fraction), confidence);
    double rank = fraction * (rows - 1) + 0.5;
    double length = 0;
    int first = bins.length - 1;
    int last = 0;
    double below = 0;
    for (int bin = 0; bin < bins.length; below += bins[bin++]) {
      double lower = Math.min(below, below + bins[bin]);
      length += rank <= lower ? 0 : Math.min(1, (rank - lower) / Math.abs(bins[bin]));
      first = below + bins[bin] >= fraction * rows - slack ? Math.min(first, bin) : first;
      last = below <= fraction * rows + slack ? bin : last;
    }
    Range interval = new Range(at(Math.min(first, length)), at(Math.max(last + 1, length)));
    return new Estimated(
            at(length), interval, rows <= noise.tailOfCounts(FAN, NoisyTotals.CONFIDENCE))
        .within(bounds);
  }

  /**
   * Returns the finest bins of the tree that fits the noisy one best, by the two passes of Hay et
   * al.
   */
  private double[] consistent(NoisyTotals totals, int group) {
    int levels = part.levels();
    double[][] tree = new double[levels][];
    // The variance of an estimate from a node's subtree, in that of one count.
    double variance = 1;
    for (int level = levels - 1; level >= 0; level--) {
      tree[level] = new double[TreePart.size(level)];
      boolean leaves = level == levels - 1;
      variance = leaves ? 1 : FAN * variance / (FAN * variance + 1);
      for (int node = 0; node < tree[level].length; node++) {
        double own = (double) totals.count(part, part.place(group, level, node));
        tree[level][node] =
            leaves ? own : variance * own + (1 - variance) * children(tree[level + 1], node);
      }
    }
    for (int level = 1; level < levels; level++) {
      for (int parent = 0; parent < tree[level - 1].length; parent++) {
        double missing = tree[level - 1][parent] - children(tree[level], parent);
        for (int child = FAN * parent; child < FAN * (parent + 1); child++) {
          tree[level][child] += missing / FAN;
        }
      }
    }
    return tree[levels - 1];
  }

  /**
   * Bounds the variance of the rows below an edge less a share of all rows, in that of one count.
   * The top level has weights of at most the larger share, and a split bin adds at most FAN / 4.
   */
  private double spread(double fraction) {
    return FAN * Math.pow(Math.max(fraction, 1 - fraction), 2) + FAN / 4.0 * (part.levels() - 1);
  }

  private BigDecimal at(double bins) {
    return bounds
        .min()
        .add(bounds.width().multiply(BigDecimal.valueOf(bins / TreePart.size(part.levels() - 1))));
  }

  private static double children(double[] level, int parent) {
    return Arrays.stream(level, FAN * parent, FAN * (parent + 1)).sum();
  }
}
