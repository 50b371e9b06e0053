package dev.antiphon.protocol.noise.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import java.util.function.LongSupplier;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every test is seeded and takes 200,000 samples. */
class DivisibleSamplerTest {
  private final Prg prg = Fit.prg(2);

  @ParameterizedTest
  @CsvSource({"0.7, 2, 5, 2", "3, 1, 2, 0", "1, 4, 4, 3"})
  void theHonestUsersSharesMakeOneLaplaceAndFewerDoNot(
      String epsilon, long points, int users, int collusion) {
    DivisiblePlan plan = DivisiblePlan.of(Epsilon.of(epsilon), points, users, collusion);
    LongToDoubleFunction law = Fit.discreteLaplace(points / Double.parseDouble(epsilon));
    assertThat(Fit.pValue(total(plan, users - Math.max(1, collusion)), law, 100))
        .isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(total(plan, users - Math.max(1, collusion) - 1), law, 100))
        .isLessThan(Fit.ALARM);
  }

  @Test
  void onTheRealGridTheTotalHasThePlansCostAndCoverage() {
    DivisiblePlan plan = DivisiblePlan.of(Epsilon.of(1), 1 << 24, 3, 1);
    long[] totals = LongStream.generate(total(plan, 3)).limit(Fit.SAMPLES).toArray();
    long halfWidth = plan.halfWidth(0.95);
    // Each tolerance is over five standard errors; one Laplace would cost a third less.
    assertThat(LongStream.of(totals).mapToDouble(x -> (double) x * x).average().orElseThrow())
        .isCloseTo(plan.expectedCost(Loss.squared(), 1), withinPercentage(2.5));
    assertThat(LongStream.of(totals).filter(x -> Math.abs(x) <= halfWidth).count())
        .isCloseTo(190_000, within(500L));
  }

  private LongSupplier total(DivisiblePlan plan, int shares) {
    DivisibleSampler sampler = new DivisibleSampler(plan);
    return () -> {
      long sum = 0;
      for (int i = 0; i < shares; i++) {
        sum += sampler.draw(prg);
      }
      return sum;
    };
  }
}
