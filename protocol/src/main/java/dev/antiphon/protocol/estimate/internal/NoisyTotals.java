package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Objects;

/** The noisy totals of a round, which is all that an answer may depend on. */
public final class NoisyTotals {
  /** The confidence of every interval that is shown. */
  public static final double CONFIDENCE = 0.95;

  private static final BigDecimal POINT = BigDecimal.ONE.divide(BigDecimal.valueOf(Grid.POINTS));

  /** Where a part's totals start, and their noise. */
  public record Place(int start, PartNoise noise) {}

  private final long[] totals;
  private final long rows;
  private final int users;
  private final Map<Part, Place> places;

  /** The groups that are read as one, which is then group 0, and how many there are in all. */
  private final int[] merged;

  private final int groups;

  /** {@code rows} is the public row count, or negative if that is secret. */
  public NoisyTotals(long[] totals, long rows, int users, Map<Part, Place> places) {
    this(totals, rows, users, places, new int[] {0}, 1);
  }

  private NoisyTotals(
      long[] totals, long rows, int users, Map<Part, Place> places, int[] merged, int groups) {
    this.places = places;
    this.totals = totals;
    this.rows = rows;
    this.users = users;
    this.merged = merged;
    this.groups = groups;
  }

  /**
   * Returns the totals in which group 0 has the rows of several groups, and the noise of them all.
   */
  NoisyTotals merging(int[] members, int allGroups) {
    return new NoisyTotals(totals, rows, users, places, members, allGroups);
  }

  public long rows() {
    return rows;
  }

  public PartNoise noise(Part part) {
    return merged.length == 1
        ? place(part).noise()
        : new SummedNoise(place(part).noise(), part, merged.length);
  }

  public long raw(Part part, int index) {
    return totals[place(part).start() + index];
  }

  /**
   * Returns the whole number nearest to a total of counts, which leaves two-sided geometric noise.
   */
  public long count(Part part, int index) {
    long count = 0;
    for (int group : merged) {
      count += Math.floorDiv(raw(part, index + start(part, group)) + 1, 2);
    }
    return count;
  }

  /** Returns a total with the noise centred, in sensitivities. */
  public BigDecimal centred(Part part, int index) {
    BigDecimal sum =
        new BigDecimal(place(part).noise().offset()).multiply(BigDecimal.valueOf(merged.length));
    for (int group : merged) {
      sum = sum.add(BigDecimal.valueOf(raw(part, index + start(part, group))));
    }
    return sum.multiply(POINT);
  }

  /** Returns, in sensitivities, the noise's half-width plus the users' rounding. */
  public BigDecimal margin(Part part, double confidence) {
    return BigDecimal.valueOf(noise(part).halfWidth(confidence)).multiply(POINT).add(rounding());
  }

  /** Returns half a grid point for each user that may have rows, in sensitivities. */
  BigDecimal rounding() {
    return new BigDecimal((rows < 0 ? users : Math.min(users, rows)) / 2.0 * merged.length)
        .multiply(POINT);
  }

  private int start(Part part, int group) {
    return (int) (part.dimension() / groups) * group;
  }

  private Place place(Part part) {
    return Objects.requireNonNull(places.get(part));
  }
}
