package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Mu;
import java.math.BigDecimal;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one charge of a query costs. With a mu its noise is Gaussian, and a user goes by that mu
 * alone: the epsilon and the delta are then only how the server describes it.
 *
 * @param share the part of mu squared that the round takes, which is less than 1 only in a fit
 */
public record Price(Epsilon epsilon, @Nullable Delta delta, @Nullable Mu mu, BigDecimal share) {
  public Price(Epsilon epsilon, @Nullable Delta delta, @Nullable Mu mu) {
    this(epsilon, delta, mu, BigDecimal.ONE);
  }

  public Price {
    if (share.signum() <= 0 || share.compareTo(BigDecimal.ONE) > 0) {
      throw new IllegalArgumentException("a round's share must be above 0, and at most 1");
    }
    if ((delta == null) != (mu == null)) {
      throw new IllegalArgumentException("Gaussian noise needs both a delta and a mu");
    }
  }

  /** Refuses an epsilon and a delta whose mu is too small. */
  public static Price of(Epsilon epsilon, @Nullable Delta delta) {
    return new Price(epsilon, delta, delta == null ? null : Mu.of(epsilon, delta));
  }

  /** Returns what one report costs, if its noise is Gaussian. */
  public Optional<BigDecimal> muSquared() {
    return gaussian().map(whole -> whole.squared().multiply(share));
  }

  public Optional<Mu> gaussian() {
    return Optional.ofNullable(mu);
  }

  @Override
  public String toString() {
    return mu == null ? "epsilon " + epsilon : "mu " + mu;
  }
}
