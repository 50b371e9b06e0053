package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.math.BigInteger;
import java.util.List;

/**
 * One round of fitting a model. A person, or where rows are protected a row, adds:
 *
 * <ol>
 *   <li>its score, times the point's matrix, and clipped;
 *   <li>its information {@code F'F}, where {@code F} is its factors, stacked, and likewise treated;
 *   <li>whether it counts, and whether its score was clipped;
 *   <li>the spread of its clipped score: the squared norm, or the outer product if a person may
 *       have several rows.
 * </ol>
 *
 * <p>{@link FitSums} holds each to its {@link FitPoint.Limits limit} in integers. The norm of
 * {@code F'F} is at most the sum of the squares in {@code F}. Two such matrices have no negative
 * inner product, so a replaced row moves the information by at most the root of 2 times its limit.
 */
public final class FitPart extends Part {
  public static final int MAX_COEFFICIENTS = 64;

  /** How a row's mean follows from its linear predictor. */
  public enum Link {
    IDENTITY,
    LOGIT,
    LOG
  }

  /** The instructions that give a row's response and its exposure in one piece of time. */
  public record Piece(int response, int exposure) {}

  /**
   * The instructions of a model. Each term has a coefficient, and after them each piece but the
   * first.
   */
  public record Lines(Link link, List<Integer> terms, int offset, List<Piece> pieces) {
    public Lines {
      terms = List.copyOf(terms);
      pieces = List.copyOf(pieces);
    }
  }

  final Lines lines;
  final FitPoint point;
  final int size;

  public FitPart(PrivacyUnit unit, Lines lines, FitPoint point) {
    super(new Grouping(unit, false, 1));
    this.lines = lines;
    this.point = point;
    size = lines.terms().size() + lines.pieces().size() - 1;
    if (size > MAX_COEFFICIENTS
        || point.coefficients().size() != size
        || point.matrix().size() != size * size) {
      throw new IllegalArgumentException("the coefficients or the matrix do not fit the model");
    }
  }

  @Override
  public Kind kind() {
    return Kind.L2;
  }

  @Override
  public long dimension() {
    return size + 2L + (hasOuterProduct() ? 2L * size * size : (long) size * size + 1);
  }

  @Override
  public int steps() {
    return 1;
  }

  /** Rounding each total once adds at most a point for each. */
  @Override
  public BigInteger squaredMove() {
    FitPoint.Limits limits = point.limits();
    boolean replaced = !grouping.unit().protectsPeople();
    BigInteger fine =
        square((long) limits.steps() * limits.step())
            .shiftLeft(replaced ? 2 : 0)
            .add(square(limits.information()).shiftLeft(replaced ? 1 : 0))
            .add(square(limits.counted()))
            .add(square(limits.clipped()))
            .add(square((long) limits.steps() * limits.steps()));
    long rounding = BigInteger.valueOf(dimension()).sqrt().longValue() + 1;
    return square(fine.sqrt().shiftRight(Grid.FINE_BITS).longValue() + 1 + rounding);
  }

  boolean hasOuterProduct() {
    return grouping.unit().maxRows() > 1;
  }

  @Override
  Adder adder(int rows) {
    return new FitSums(this, rows);
  }

  @Override
  long rowBytes() {
    return Long.BYTES * (4L * size + 3L * lines.pieces().size() + 12);
  }

  private static BigInteger square(long number) {
    return BigInteger.valueOf(number).pow(2);
  }
}
