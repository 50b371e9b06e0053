package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.internal.clock.Chore;
import dev.antiphon.protocol.round.internal.terms.UserQuery;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import dev.antiphon.protocol.totals.internal.Program;
import dev.antiphon.protocol.totals.internal.Totals;
import dev.antiphon.protocol.totals.internal.data.OwnRows;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import dev.antiphon.protocol.totals.internal.data.StoredRows;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A user's rows, and its totals for the rounds that it has paid for and not seen released. Every
 * attempt of a round reports the same totals, whatever rows have been loaded since.
 */
public final class RoundTotals {
  private static final int MAX_ROUNDS = 64;
  private static final long MAX_VALUES = 2L * Statistic.MAX_DIMENSION;

  /** What a miss of the cache may take, where several are under way at once. */
  private static final long MISS_NANOS = 20;

  /** What finding a column may take, and storing a cell of a caller's own data. */
  private static final long CELL_NANOS = 500;

  /** The totals are secret, and an array does not print. */
  record Kept(long rows, long[] points) {}

  /** The rows of a fit, and the public number that hides theirs. */
  private record Snapshot(UserData data, long publicRows) {}

  private final UserData data;
  private final Map<String, Kept> kept;
  private final Set<String> dropped;

  /** The row count of the round that is being added up, if any. */
  private final Map<String, Long> underWay;

  /** The rows of each fit that is under way. */
  private final Map<String, Snapshot> snapshots;

  public RoundTotals(UserData data) {
    this(data, new LinkedHashMap<>(), new HashSet<>(), new HashMap<>(), new LinkedHashMap<>());
  }

  private RoundTotals(
      UserData data,
      Map<String, Kept> kept,
      Set<String> dropped,
      Map<String, Long> underWay,
      Map<String, Snapshot> snapshots) {
    this.snapshots = snapshots;
    this.data = data;
    this.kept = kept;
    this.dropped = dropped;
    this.underWay = underWay;
  }

  /**
   * Returns a view that adds up other rows for new rounds, and shares all that is kept with this.
   */
  public RoundTotals over(UserData other) {
    return new RoundTotals(other, kept, dropped, underWay, snapshots);
  }

  /** Returns the view for a round, which in a fit has the rows of its first round. */
  RoundTotals of(String round) {
    return snapshot(round).map(taken -> over(taken.data())).orElse(this);
  }

  /** Returns the cap on a round's rows. A fit keeps its cap with its rows. */
  long cap(String round, Policy policy) {
    return snapshot(round).map(Snapshot::publicRows).orElse(policy.rowCap());
  }

  private Optional<Snapshot> snapshot(String round) {
    return Optional.ofNullable(snapshots.get(RoundIds.queryOf(round)));
  }

  /**
   * Keeps these rows for the rest of a round's fit, and returns false if it has its rows already.
   */
  boolean takeSnapshot(String round, long publicRows) {
    boolean fresh =
        snapshots.putIfAbsent(RoundIds.queryOf(round), new Snapshot(data, publicRows)) == null;
    if (snapshots.size() > MAX_ROUNDS) {
      snapshots.remove(snapshots.keySet().iterator().next());
    }
    return fresh;
  }

  /** Drops the snapshots of any rows but these. */
  @SuppressWarnings("ReferenceEquality") // Tables are never compared by their cells.
  public void dropOtherSnapshots() {
    snapshots.values().removeIf(taken -> taken.data() != data);
  }

  /** Returns whether a round's totals had to make room, so that it cannot be tried again. */
  boolean isDropped(String round) {
    return dropped.contains(round);
  }

  long rows(String round) {
    Kept known = kept.get(round);
    return known == null ? underWay.getOrDefault(round, data.rows()) : known.rows();
  }

  /**
   * Returns the memory of what is kept, and of reading so many rows beyond what a program states.
   */
  long bytes(Program program, long publicRows) {
    return Long.BYTES * values()
        + (stored(program) == null ? ProgramTally.bytes(program, publicRows) : 0);
  }

  /** Returns a round's totals, or else notes that they are about to be added up. */
  Optional<Kept> begin(String round) {
    if (!kept.containsKey(round)) {
      underWay.put(round, data.rows());
    }
    return Optional.ofNullable(kept.get(round));
  }

  /** Returns the public description of {@link #addUp}. */
  List<Chore> chores(UserQuery query, long publicRows) {
    Program program = query.program();
    int columns = query.statistic().columns().size();
    long forARow =
        MISS_NANOS * program.cacheMisses()
            + (stored(program) == null && !program.isVector() ? CELL_NANOS * columns : 0);
    Runnable setUp =
        () -> {
          Totals totals = new Totals(program);
          totals.madeUpBlock(columns);
          totals.encode();
        };
    return List.of(
        new Chore(1, CELL_NANOS * columns, () -> setUp),
        new Chore(
            (publicRows + program.blockRows() - 1) / program.blockRows(),
            forARow * program.blockRows(),
            () -> new Totals(program).madeUpBlock(columns)));
  }

  /**
   * Reads the rows, as if there were {@code publicRows} if that is more. Call it only inside a job,
   * and once the round is paid for. It gives nothing if the data lacks the query's columns.
   */
  Optional<Kept> addUp(UserQuery query, long publicRows) {
    StoredRows rows = stored(query.program());
    try {
      if (rows != null) {
        long padded = Math.max(publicRows, rows.rows());
        return Optional.of(
            new Kept(
                rows.rows(), rows.totals(query.program(), query.statistic().columns(), padded)));
      }
      Tally tally =
          data instanceof OwnRows own
              ? own.tally(query.statistic(), query.program())
              : data.tally(query.statistic());
      long[] points =
          query.program().isFit() ? ((ProgramTally) tally).encode(query.program()) : tally.encode();
      return Optional.of(new Kept(tally.rows(), points))
          .filter(totals -> totals.points().length == query.program().dimension());
    } catch (RuntimeException e) {
      // The message may come from the caller's code and quote a cell, so it goes nowhere.
      return Optional.empty();
    }
  }

  /** Ends what {@link #begin} began, and keeps the totals if there are any. */
  void end(String round, Optional<Kept> totals) {
    if (underWay.remove(round) != null) {
      totals.ifPresent(fresh -> kept.put(round, fresh));
    }
    while (kept.size() > MAX_ROUNDS || values() > MAX_VALUES) {
      String oldest = kept.keySet().iterator().next();
      kept.remove(oldest);
      dropped.add(oldest);
    }
  }

  /** Forgets a round that the ledger will never let run again. */
  void released(String round) {
    kept.remove(round);
    dropped.remove(round);
    snapshots.remove(round);
    underWay.remove(round);
  }

  private long values() {
    return kept.values().stream().mapToLong(one -> one.points().length).sum();
  }

  private @Nullable StoredRows stored(Program program) {
    return data instanceof StoredRows rows && rows.fits(program) ? rows : null;
  }
}
