package dev.antiphon.protocol.fit.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/**
 * Seeded fits of new samples at (1, 1e-6). With {@code -Dfits=300} it prints the manual's table,
 * and holds each case to its limits; by default there are too few fits for that, so it pools the
 * cases.
 */
class FitCoverageTest {
  private static final int FITS = Integer.getInteger("fits", 4);

  enum Case {
    PLAIN(0.05, cohort -> {}),
    REPLACED(0.05, cohort -> cohort.unit = PrivacyUnit.ROW),
    FEW_ROWS(1, cohort -> cohort.people = 500),
    RARE_LEVEL(0.2, cohort -> cohort.level = 0.02),
    WIDE_BOUNDS(0.2, cohort -> cohort.wide = 10),
    /**
     * Poisson means near 150, a rare event in the other families, or a person with several rows.
     */
    SPECIAL(
        0.2,
        cohort -> {
          switch (cohort.family) {
            case LINEAR -> cohort.unit = new PrivacyUnit("id", 4);
            case POISSON -> cohort.base = 5;
            case LOGISTIC, HAZARDS -> cohort.base = -3;
          }
        });

    final double mostWarned;
    final Consumer<Cohort> change;

    Case(double mostWarned, Consumer<Cohort> change) {
      this.mostWarned = mostWarned;
      this.change = change;
    }
  }

  /** A slope's distance from the truth, in its standard errors, and in those of sampling alone. */
  private record Miss(double honest, double withoutNoise) {}

  @Test
  void intervalsCoverAndFewFitsWarn() {
    List<Miss> all = new ArrayList<>();
    int warned = 0;
    double mayWarn = 0;
    SoftAssertions each = new SoftAssertions();
    for (Family family : Family.values()) {
      for (Case one : Case.values()) {
        List<Miss> misses = misses(family, one);
        double warns = 1 - misses.size() / 3.0 / FITS;
        if (FITS >= 100) {
          System.out.printf(
              "%s %s: %.0f%% warn, %.1f%% cover%n",
              family, one, 100 * warns, 100 * covered(misses, Miss::honest));
          each.assertThat(warns).as("%s %s warns", family, one).isLessThanOrEqualTo(one.mostWarned);
          if (misses.size() >= FITS) {
            each.assertThat(covered(misses, Miss::honest))
                .as("%s %s covers", family, one)
                .isBetween(0.92, 0.99);
          }
        }
        all.addAll(misses);
        warned += one == Case.FEW_ROWS ? 0 : FITS - misses.size() / 3;
        mayWarn += one == Case.FEW_ROWS ? 0 : FITS * one.mostWarned;
      }
    }
    each.assertAll();
    assertThat(warned).isLessThanOrEqualTo((int) mayWarn);
    assertThat(covered(all, Miss::honest)).isBetween(0.92, 0.99);
    // The planted fault: intervals that leave the noise out.
    assertThat(covered(all, Miss::withoutNoise)).isLessThan(0.9);
  }

  private static List<Miss> misses(Family family, Case one) {
    Cohort cohort = new Cohort(family);
    one.change.accept(cohort);
    Random random = new Random(31L * family.ordinal() + one.ordinal());
    List<Miss> misses = new ArrayList<>();
    for (int i = 0; i < FITS; i++) {
      ModelFit fit = IdealFit.of(cohort.query(1), cohort.draw(random), random);
      for (int slope = 0; slope < 3 && fit.warnings().isEmpty(); slope++) {
        ModelFit.Coefficient found = fit.coefficient(List.of("age", "dose", "armb").get(slope));
        double off = Math.abs(found.estimate() - cohort.slopes[slope]);
        misses.add(
            new Miss(
                off / found.standardError(),
                off
                    / Math.sqrt(
                        Math.pow(found.standardError(), 2) - Math.pow(found.noiseError(), 2))));
      }
    }
    return misses;
  }

  private static double covered(List<Miss> misses, ToDoubleFunction<Miss> distance) {
    return misses.stream()
        .mapToDouble(miss -> distance.applyAsDouble(miss) <= 1.96 ? 1 : 0)
        .average()
        .orElse(Double.NaN);
  }
}
