package dev.antiphon.protocol.fit.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Survival;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded curves of new samples, with the noise of each law drawn in the clear. */
class SurvivalCoverageTest {
  private static final int SAMPLES = 120;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bandsCoverBothErrors(boolean gaussian) {
    Cohort cohort = new Cohort(Family.HAZARDS);
    cohort.people = 1200;
    cohort.unit = PrivacyUnit.ROW;
    cohort.base = -1;
    cohort.slopes = new double[] {0, 0, 0.4};
    Survival survival =
        new Survival(
            cohort.model().frame(),
            Cohort.column("days"),
            Cohort.column("y"),
            List.of(Cohort.column("arm")),
            List.of(),
            10);
    Query query =
        Query.of(survival)
            .epsilon(Epsilon.of(gaussian ? 1 : 0.4))
            .delta(gaussian ? Delta.of("1e-6") : null)
            .build();
    PlannedQuery planned = PlannedQuery.of(query, 3, 2);
    Accuracy accuracy = planned.errors().accuracy(query.loss(), cohort.people);
    Random random = new Random(1);
    List<Double> misses = new ArrayList<>();
    for (int sample = 0; sample < SAMPLES; sample++) {
      // A replaced row is two steps of epsilon 0.2.
      LongSupplier draw =
          gaussian
              ? () -> IdealFit.noise(random)
              : () -> Part.ROW_POINTS * (geometric(random) - geometric(random));
      long[] noise = LongStream.generate(draw).limit(planned.plan().dimension()).toArray();
      long[] report = planned.plan().report(cohort.draw(random).tally(survival).encode(), noise);
      for (List<ResultTable.Cell> row :
          planned.result(report, cohort.people, accuracy, Security.PASSIVE).table().rows()) {
        double truth =
            Math.exp(
                -Math.exp(row.get(0).value().equals("b") ? -0.6 : -1)
                    * Math.pow(row.get(1).number() / 500, 1.5));
        ResultTable.Cell found = row.get(4);
        if (found.value() != null) {
          double end =
              (truth < found.number() ? found.interval().low() : found.interval().high())
                  .doubleValue();
          misses.add((truth - found.number()) / (end - found.number()));
        }
      }
    }

    assertThat(misses).hasSizeGreaterThan(12 * SAMPLES);
    assertThat(covered(misses, 1)).isBetween(0.92, 0.99);
    // The planted fault: bands of two thirds the width, which is about what sampling alone gives.
    assertThat(covered(misses, 2 / 3.0)).isLessThan(0.9);
  }

  private static long geometric(Random random) {
    return (long) (-Math.log(random.nextDouble()) / 0.2);
  }

  private static double covered(List<Double> misses, double width) {
    return misses.stream().mapToDouble(miss -> miss <= width ? 1 : 0).average().orElseThrow();
  }
}
