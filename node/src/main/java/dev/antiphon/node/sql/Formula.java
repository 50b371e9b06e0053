package dev.antiphon.node.sql;

import dev.antiphon.node.sql.internal.ParsedFormula;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model or survival curves, written as in R. {@link SqlQuery#of(Formula, Epsilon)} makes a query
 * of it, which declares bounds, keys and the person as for SQL. It is immutable: {@code with}
 * methods copy it.
 *
 * <pre>{@code
 * SqlQuery.of(Formula.model("diabetes ~ age + sex").withFamily(Family.LOGISTIC), Epsilon.of(1))
 *     .withDelta(Delta.of("1e-6"));
 * }</pre>
 */
public final class Formula {
  private static final int USUAL_PIECES = 6;
  private static final int USUAL_PIECES_OF_CURVES = 10;

  final String text;
  final String where;

  /** It is null for curves. */
  final @Nullable Family family;

  /** The pieces of a baseline, or the equal intervals of curves. */
  final int parts;

  final List<BigDecimal> times;
  final ParsedFormula parsed;

  private Formula(
      String text, String where, @Nullable Family family, int parts, List<BigDecimal> times) {
    this.text = text;
    this.where = where;
    this.family = family;
    this.parts = parts;
    this.times = times;
    parsed = new ParsedFormula(text, where);
    if (parsed.hasSurv() != (family == null || family == Family.HAZARDS)) {
      throw new IllegalArgumentException(
          parsed.hasSurv()
              ? "Surv means proportional hazards, so the formula takes no other family"
              : "the formula must start with Surv(time, event)");
    }
  }

  /**
   * Reads a linear model, or with {@code Surv(time, event)} on its left one of proportional
   * hazards.
   *
   * @throws IllegalArgumentException with the place in the formula, and the way out
   */
  public static Formula model(String text) {
    return new ParsedFormula(text, "").hasSurv()
        ? new Formula(text, "", Family.HAZARDS, USUAL_PIECES, List.of())
        : new Formula(text, "", Family.LINEAR, 1, List.of());
  }

  /**
   * Reads survival curves, such as {@code Surv(days, died) ~ sex}, or {@code ~ 1} for one curve.
   */
  public static Formula curves(String text) {
    return new Formula(text, "", null, USUAL_PIECES_OF_CURVES, List.of());
  }

  /** Sets a model's family. */
  public Formula withFamily(Family kind) {
    require(family != null, "survival curves have no family");
    return new Formula(text, where, kind, parts, times);
  }

  /** Keeps only the rows that meet a condition in SQL. */
  public Formula withWhere(String condition) {
    return new Formula(text, condition, family, parts, times);
  }

  /**
   * Sets into how many pieces time is cut: for the baseline of hazards by default 6 and at most 20,
   * and for curves by default 10 equal intervals.
   */
  public Formula withPieces(int pieces) {
    require(parsed.hasSurv(), "only a formula with Surv has pieces of time");
    return new Formula(text, where, family, pieces, List.of());
  }

  /** Sets the times at which curves are read, in place of equal intervals. */
  public Formula withTimes(List<BigDecimal> rising) {
    require(family == null, "only survival curves have times");
    require(!rising.isEmpty(), "curves need at least one time");
    return new Formula(text, where, null, parts, List.copyOf(rising));
  }

  Statistic statistic(Select values) {
    return family == null
        ? parsed.curves(values, times, parts)
        : parsed.model(values, family, parts);
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalArgumentException(complaint);
    }
  }
}
