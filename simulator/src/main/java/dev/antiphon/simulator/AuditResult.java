package dev.antiphon.simulator;

import dev.antiphon.simulator.internal.audit.Game;
import dev.antiphon.simulator.internal.audit.Verdict;

/** What an {@link Audit} found. Immutable. */
public final class AuditResult {
  private final Game game;
  private final Verdict verdict;
  private final long samples;
  private final double confidence;

  AuditResult(Game game, Verdict verdict, long samples, double confidence) {
    this.game = game;
    this.verdict = verdict;
    this.samples = samples;
    this.confidence = confidence;
  }

  /** Returns a number that the true epsilon reaches, at the audit's confidence. */
  public double lowerBound() {
    return verdict.lowerBound();
  }

  /** Returns the delta at which the bound holds, which is 0 unless the mechanism is Gaussian. */
  public double delta() {
    return game.delta();
  }

  /** Returns whether the bound is above the claim. */
  public boolean exceedsClaim() {
    return lowerBound() > game.setting().epsilon().doubleValue();
  }

  /** Returns the largest bound that any attack could give with this many views. */
  public double reach() {
    return Verdict.bound(samples, 0, samples, confidence, game.delta());
  }

  /** Returns the attack that did best, in words. */
  public String attack() {
    return verdict.attack();
  }

  /** Returns how often the attack's event came up under the input that it speaks for. */
  public long hits() {
    return verdict.favoured();
  }

  /** Returns how often it came up under the other input. */
  public long falseHits() {
    return verdict.other();
  }

  /** Returns the collusion bound that the mechanism was set up for. */
  public int collusion() {
    return game.setting().collusion();
  }

  /** Returns how many users colluded with the server. */
  public int coalition() {
    return game.coalition();
  }

  /** Returns the number of coordinates in which the two inputs differed. */
  public int dimension() {
    return game.dimension();
  }
}
