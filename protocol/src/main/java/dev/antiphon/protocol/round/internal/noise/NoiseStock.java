package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.terms.Terms;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A contributor's shares of noise made ahead. They live in memory, and each is taken once. */
public final class NoiseStock {
  private static final int MAX_PLANS = 16;

  /** Stock serves only the plan's circuit and the contributors that made it. */
  private record Shelf(Circuit circuit, List<PartyId> contributors) {
    Shelf(Terms terms) {
      this(terms.circuit(), terms.contributors());
    }
  }

  /** What is left of the surplus of one attempt. */
  private record Lot(String attempt, long[] shares) {}

  private final Map<Shelf, Lot> lots = new LinkedHashMap<>();

  /**
   * Names the shares that {@link #take} would give, or returns "" if there are too few. Two
   * contributors give the same name exactly when their shares are of the same samples.
   */
  public String offer(Terms terms) {
    Lot lot =
        lots.isEmpty() || terms.recipe.contributors() == 0 ? null : lots.get(new Shelf(terms));
    return lot == null || lot.shares().length < terms.recipe.dimension()
        ? ""
        : lot.attempt() + "/" + lot.shares().length;
  }

  /** Removes a share for each coordinate, for good. */
  long[] take(Terms terms) {
    if (offer(terms).isEmpty()) {
      throw new IllegalArgumentException("there is no such stock");
    }
    Lot lot = Objects.requireNonNull(lots.get(new Shelf(terms)));
    int count = terms.recipe.dimension();
    put(terms, lot.attempt(), Arrays.copyOfRange(lot.shares(), count, lot.shares().length));
    return Arrays.copyOf(lot.shares(), count);
  }

  /** Replaces the stock for these terms. */
  void put(Terms terms, String attempt, long[] shares) {
    Shelf shelf = new Shelf(terms);
    lots.remove(shelf);
    if (shares.length > 0) {
      lots.put(shelf, new Lot(attempt, shares));
    }
    if (lots.size() > MAX_PLANS) {
      lots.remove(lots.keySet().iterator().next());
    }
  }
}
