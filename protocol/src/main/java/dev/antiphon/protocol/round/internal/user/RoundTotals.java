package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * A user's totals for the rounds that it has paid for and not seen released. The server can time
 * the adding up, so it happens once for each charge, however often the round is tried.
 */
public final class RoundTotals {
  private static final int MAX_ROUNDS = 64;
  private static final long MAX_VALUES = 2L * Statistic.MAX_DIMENSION;

  /** The totals are secret, and an array does not print. */
  record Kept(long rows, long[] steps) {}

  private final UserData data;
  private final Map<String, Kept> kept;
  private final Set<String> dropped;

  public RoundTotals(UserData data) {
    this(data, new LinkedHashMap<>(), new HashSet<>());
  }

  private RoundTotals(UserData data, Map<String, Kept> kept, Set<String> dropped) {
    this.data = data;
    this.kept = kept;
    this.dropped = dropped;
  }

  /**
   * Returns a view that adds up other rows for new rounds, and shares all that is kept with this.
   */
  public RoundTotals over(UserData other) {
    return new RoundTotals(other, kept, dropped);
  }

  /** Returns whether a round's totals had to make room, so that it cannot be tried again. */
  boolean isDropped(String round) {
    return dropped.contains(round);
  }

  long rows(String round) {
    Kept known = kept.get(round);
    return known == null ? data.rows() : known.rows();
  }

  /** Call it only once the round is paid for. */
  Kept of(String round, Statistic statistic) {
    Kept known = kept.get(round);
    if (known != null) {
      return known;
    }
    Tally tally = data.tally(statistic);
    Kept fresh = new Kept(tally.rows(), tally.encode());
    kept.put(round, fresh);
    while (kept.size() > MAX_ROUNDS
        || kept.values().stream().mapToLong(one -> one.steps().length).sum() > MAX_VALUES) {
      String oldest = kept.keySet().iterator().next();
      kept.remove(oldest);
      dropped.add(oldest);
    }
    return fresh;
  }

  /** Forgets a round that the ledger will never let run again. */
  void released(String round) {

    kept.remove(round);
    dropped.remove(round);
  }
}
