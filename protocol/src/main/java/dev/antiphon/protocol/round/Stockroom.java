package dev.antiphon.protocol.round;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.party.PartyId;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A contributor's shares of noise made ahead. They live in memory, and each is taken once. */
final class Stockroom {
  private static final int MAX_PLANS = 16;

  /** Stock serves only the plan's circuit and the contributors that made it. */
  record Shelf(Circuit circuit, List<PartyId> contributors) {}

  /** Shares under a name that is the same for all contributors exactly when the shares match. */
  record Lot(String name, long[] shares) {}

  private final Map<Shelf, Lot> lots = new LinkedHashMap<>();

  /** Removes some shares for good, if there are enough. */
  Optional<Lot> take(Shelf shelf, int count) {
    Lot lot = lots.get(shelf);
    if (lot == null || lot.shares().length < count) {
      return Optional.empty();
    }
    long[] shares = lot.shares();
    put(shelf, new Lot(lot.name(), Arrays.copyOfRange(shares, count, shares.length)));
    return Optional.of(new Lot(lot.name() + "/" + shares.length, Arrays.copyOf(shares, count)));
  }

  /** Replaces what the shelf held. */
  void put(Shelf shelf, Lot lot) {
    lots.remove(shelf);
    if (lot.shares().length > 0) {
      lots.put(shelf, lot);
    }
    if (lots.size() > MAX_PLANS) {
      lots.remove(lots.keySet().iterator().next());
    }
  }
}
