package dev.antiphon.simulator.internal.audit;

/** A source of independent views in which every input is zero. */
public abstract class Views {
  Views() {}

  abstract View next();

  /** Returns what a user adds to its report when its value grows by the sensitivity. */
  abstract long unit();
}
