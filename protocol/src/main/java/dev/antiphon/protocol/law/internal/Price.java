package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Mu;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one charge of a query costs. With a mu its noise is Gaussian, and a user goes by that mu
 * alone: the epsilon and the delta are then only how the server describes it.
 */
public record Price(Epsilon epsilon, @Nullable Delta delta, @Nullable Mu mu) {
  public Price {
    if ((delta == null) != (mu == null)) {
      throw new IllegalArgumentException("Gaussian noise needs both a delta and a mu");
    }
  }

  /** Refuses an epsilon and a delta whose mu is too small. */
  public static Price of(Epsilon epsilon, @Nullable Delta delta) {
    return new Price(epsilon, delta, delta == null ? null : Mu.of(epsilon, delta));
  }

  public Optional<Mu> gaussian() {
    return Optional.ofNullable(mu);
  }

  @Override
  public String toString() {
    return mu == null ? "epsilon " + epsilon : "mu " + mu;
  }
}
