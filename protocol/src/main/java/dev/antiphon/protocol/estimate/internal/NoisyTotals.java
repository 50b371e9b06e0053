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

  /** {@code rows} is the public row count, or negative if that is secret. */
  public NoisyTotals(long[] totals, long rows, int users, Map<Part, Place> places) {
    this.places = places;
    this.totals = totals;
    this.rows = rows;
    this.users = users;
  }

  public long rows() {
    return rows;
  }

  public PartNoise noise(Part part) {
    return place(part).noise();
  }

  public long raw(Part part, int index) {
    return totals[place(part).start() + index];
  }

  /**
   * Returns the whole number nearest to a total of counts, which leaves two-sided geometric noise.
   */
  public long count(Part part, int index) {
    return Math.floorDiv(raw(part, index) + 1, 2);
  }

  /** Returns a total with the noise centred, in sensitivities. */
  public BigDecimal centred(Part part, int index) {
    return BigDecimal.valueOf(raw(part, index))
        .add(new BigDecimal(noise(part).offset()))
        .multiply(POINT);
  }

  /** Returns, in sensitivities, the noise's half-width plus the users' rounding. */
  public BigDecimal margin(Part part, double confidence) {
    return BigDecimal.valueOf(noise(part).halfWidth(confidence)).multiply(POINT).add(rounding());
  }

  /** Returns half a grid point for each user that may have rows, in sensitivities. */
  BigDecimal rounding() {
    return new BigDecimal((rows < 0 ? users : Math.min(users, rows)) / 2.0).multiply(POINT);
  }

  private Place place(Part part) {
    return Objects.requireNonNull(places.get(part));
  }
}
