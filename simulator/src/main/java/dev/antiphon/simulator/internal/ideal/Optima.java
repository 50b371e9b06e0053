package dev.antiphon.simulator.internal.ideal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Staircase;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Remembers optimal staircases, since each trial needs one and a general loss takes a search. */
public final class Optima {
  private static final int CAPACITY = 4096;
  private static final Map<Key, Staircase.Optimum> KNOWN = new ConcurrentHashMap<>();

  private record Key(Epsilon epsilon, double sensitivity, Loss loss) {}

  private Optima() {}

  public static Staircase.Optimum of(Epsilon epsilon, double sensitivity, Loss loss) {
    if (KNOWN.size() >= CAPACITY) {
      KNOWN.clear();
    }
    return KNOWN.computeIfAbsent(
        new Key(epsilon, sensitivity, loss), key -> Staircase.optimum(epsilon, sensitivity, loss));
  }
}
