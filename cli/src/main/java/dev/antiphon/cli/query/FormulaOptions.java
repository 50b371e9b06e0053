package dev.antiphon.cli.query;

import dev.antiphon.node.sql.Formula;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Family;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags of {@code fit} and {@code survival}, beside their {@link DeclaringOptions}. They are
 * the same for a file and for a cluster.
 */
public abstract class FormulaOptions extends DeclaringOptions {
  @Option(
      names = "--where",
      paramLabel = "CONDITION",
      description = "Keep only the rows that meet a condition in SQL.")
  String where = "";

  @Override
  SqlQuery read(String text, String table, Epsilon epsilon) {
    return SqlQuery.of(formula(text).withWhere(where), epsilon);
  }

  @Override
  String words(String text) {
    return text + " " + where;
  }

  abstract Formula formula(String text);

  /** Those of a model. */
  public static final class OfModel extends FormulaOptions {
    @Option(
        names = "--family",
        paramLabel = "FAMILY",
        description =
            "linear (default), logistic or poisson. Surv(time, event) on the left means proportional hazards.")
    @Nullable String family;

    @Option(
        names = "--pieces",
        paramLabel = "N",
        description =
            "For hazards: on how many pieces of time the baseline is constant. Default: 6.")
    @Nullable Integer pieces;

    @Override
    Formula formula(String text) {
      Formula formula = Formula.model(text);
      if (family != null) {
        formula = formula.withFamily(Flags.choice("--family", family, Family.LINEAR));
      }
      return pieces == null ? formula : formula.withPieces(pieces);
    }
  }

  /** Those of survival curves. */
  public static final class OfCurves extends FormulaOptions {
    @Option(
        names = "--pieces",
        paramLabel = "N",
        description = "Into how many equal intervals the bounds of time are cut. Default: 10.")
    @Nullable Integer intervals;

    @Option(
        names = "--times",
        paramLabel = "T",
        split = ",",
        description = "The times at which the curves are read, in place of equal intervals.")
    List<BigDecimal> times = new ArrayList<>();

    @Override
    Formula formula(String text) {
      Formula curves = Formula.curves(text);
      if (intervals != null && !times.isEmpty()) {
        throw new IllegalArgumentException("give --pieces or --times, not both");
      } else if (intervals != null) {
        return curves.withPieces(intervals);
      }
      return times.isEmpty() ? curves : curves.withTimes(times);
    }
  }
}
