package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.EpsilonDivision;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.totals.internal.Part;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The errors that a plan's noise will give, and what it spends, from public numbers alone. */
public final class ErrorForecast {
  private static final MathContext DIGITS = MathContext.DECIMAL32;
  private static final BigDecimal LEAST_EPSILON = new BigDecimal("0.0001");

  final Statistic statistic;
  final RoundPlan plan;
  final Readout readout;
  private final Map<Part, NoisyTotals.Place> places = new HashMap<>();

  public ErrorForecast(Statistic statistic, RoundPlan plan, Readout readout) {
    this.statistic = statistic;
    this.plan = plan;
    this.readout = readout;
    for (NoiseBlock block : plan.blocks()) {
      PartNoise pure =
          new PartNoise(block.law(), block.run().stepEpsilon(), block.run().stepEpsilon0());
      int start = block.start();
      for (Part part : block.run().parts()) {
        PartNoise noise =
            plan.scale()
                .<PartNoise>map(
                    scale ->
                        new ScaledNoise(
                            block.law(), plan.price().epsilon(), part, scale.points(places.size())))
                .orElse(pure);
        places.put(part, new NoisyTotals.Place(start, noise));
        start += (int) part.dimension();
      }
    }
  }

  /** Returns the expected error and the accounting. */
  public Accuracy accuracy(Loss loss, long totalRows) {
    checkRange(totalRows);
    // SQL would compile again to count its parts.
    int shares =
        statistic instanceof Select
            ? Math.max(1, readout.parts().size())
            : statistic.epsilonShares();
    if (plan.scale().isPresent()) {
      shares = 1;
    }
    Epsilon share = share(shares);
    if (plan.blocks().isEmpty()) {
      return new Accuracy(loss.name(), 0, 0, 0, 0, 0, 0, shares, share, 0, Accuracy.PURE);
    }
    PartNoise noise = noise(plan.program().parts().get(0));
    double sensitivity = readout.sensitivity().applyAsDouble(totalRows);
    double cost = noise.cost(loss, sensitivity);
    double curatorCost = noise.curatorCost(loss, sensitivity);
    boolean squared = loss.equals(Loss.squared());
    double variance = squared ? cost : noise.cost(Loss.squared(), sensitivity);
    double curatorVariance = squared ? curatorCost : noise.curatorCost(Loss.squared(), sensitivity);
    return new Accuracy(
        loss.name(),
        cost,
        curatorCost,
        Math.sqrt(variance),
        Math.sqrt(curatorVariance),
        Math.sqrt(plan.users() * curatorVariance),
        sensitivity,
        shares,
        share,
        plan.certifiedEpsilon().doubleValue(),
        plan.log2Delta().stream()
            .map(delta -> delta == Accuracy.PURE ? Math.nextUp(delta) : delta)
            .findAny()
            .orElse(Accuracy.PURE));
  }

  /** Returns how epsilon is divided, with the errors for a group of so many rows. */
  public List<PartSummary> parts(long rows) {
    int count = Math.max(1, readout.parts().size());
    Price price = plan.price();
    BigDecimal squared =
        price
            .gaussian()
            .map(mu -> mu.squared().divide(BigDecimal.valueOf(count), DIGITS))
            .orElse(null);
    Epsilon share =
        squared == null
            ? share(count)
            : new Epsilon(
                Mu.epsilonOfSquared(squared, Objects.requireNonNull(price.delta()))
                    .max(LEAST_EPSILON)
                    .min(price.epsilon().value()));
    return readout.parts().stream()
        .map(
            reader -> {
              Part part = reader.part();
              PartNoise noise = noise(part);
              return new PartSummary(
                  reader.name(),
                  noise.law.name(),
                  share,
                  squared == null ? part.steps() : 1,
                  (int) part.dimension(),
                  reader.errors(noise, rows),
                  squared == null ? null : squared.sqrt(DIGITS));
            })
        .toList();
  }

  /** Returns half the width of the widest 95% interval, for data with no gaps. */
  public double error95(long totalRows) {
    checkRange(totalRows);
    return readout.error95().applyAsDouble(totals(new long[0], totalRows));
  }

  /** Refuses a round whose totals could wrap modulo 2^64, or whose answer would have no meaning. */
  public void checkRange(long totalRows) {
    RingRange.check(plan, totalRows);
    if (totalRows == 0 && statistic instanceof Mean) {
      throw new IllegalArgumentException("a mean needs at least one row");
    }
  }

  /** Where people are protected, {@code rows} is only a public cap, and no answer may use it. */
  NoisyTotals totals(long[] sums, long rows) {
    return new NoisyTotals(
        sums,
        plan.program().unit().protectsPeople() ? Result.SECRET_ROWS : rows,
        plan.users(),
        places);
  }

  /** Takes the sum of the reports back to each part's own grid. */
  void restore(long[] sums) {
    places.values().forEach(place -> place.noise().restore(sums, place.start()));
  }

  private PartNoise noise(Part part) {
    return Objects.requireNonNull(places.get(part)).noise();
  }

  private Epsilon share(int shares) {
    return EpsilonDivision.divide("epsilon", plan.price().epsilon().value(), shares);
  }
}
