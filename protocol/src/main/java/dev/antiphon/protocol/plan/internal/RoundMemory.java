package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.mpc.internal.active.AuthenticatedBits;
import dev.antiphon.protocol.mpc.internal.active.GlobalKey;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Histogram;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.internal.pipeline.PersonTally;
import java.util.List;
import java.util.Optional;

/**
 * The heap that a round needs, from public numbers alone. The sizes are rounded up from the live
 * objects of a 64-bit JVM, and the heap leaves the collector room to work.
 */
public final class RoundMemory {
  private static final long MEGABYTE = 1 << 20;
  private static final long JVM = 24 * MEGABYTE;

  /** A user's keys, machine and actor, and one end of a link with its keys and windows. */
  private static final long USER = 8 << 10;

  private static final long LINK_END = 1024;

  /** For each coordinate: a user's totals, noise, shares and report, until the round ends. */
  private static final long HELD = 40;

  /** For each coordinate: the copies made while a user adds up, seals and frames its report. */
  private static final long PASSING = 48;

  /** For each coordinate: an estimate with its label. */
  private static final long ANSWER = 140;

  /** A decoded bin edge, or a name apart from its characters, and a name's place in an index. */
  private static final long LISTED = 64;

  private static final long INDEXED = 260;

  /** A contributor has at most so many OTs under way, at so many bytes each. */
  private static final long OTS_UNDER_WAY = 4 << 20;

  private static final long OT = 6;
  private static final long OT_SETUP = 64 << 10;

  /** An active batch holds at most so many shares for an AND gate. */
  private static final long ACTIVE_SHARES = 28;

  /** About the least by which a question grows when it is decoded. */
  private static final long DECODING = 10;

  private final Recipe recipe;
  private final int users;
  private final int collusion;
  private final Security security;
  private final long names;
  private final long question;

  public RoundMemory(
      Statistic statistic, Recipe recipe, int users, int collusion, Security security) {
    this.security = security;
    this.recipe = recipe;
    this.users = users;
    this.collusion = collusion;
    List<String> listed =
        statistic instanceof CategoryHistogram histogram ? histogram.categories() : List.of();
    names = listed.size();
    question =
        (statistic instanceof Histogram ? LISTED * recipe.dimension() : 0)
            + listed.stream().mapToLong(name -> 3L * name.length()).sum();
  }

  /** Returns the heap that so many parties need in one process before any query. */
  public static long ofParties(int users, int collusion) {
    // Each user is linked to the server, the holders and its neighbours in the graph of masks.
    long ends = Math.min(users + 1L, 5L * (collusion + 1) + 2);
    return JVM + 3L * users * (USER + ends * LINK_END) / 2;
  }

  /** Returns the heap of a process that runs the server and every user. */
  public long ofFederation() {
    long atOnce = Math.min(users, Runtime.getRuntime().availableProcessors());
    long live =
        users * (question + HELD * recipe.dimension())
            + atOnce * passing()
            + recipe.contributors() * contribution()
            + 2 * question
            + ANSWER * recipe.dimension();
    return ofParties(users, collusion) + 3 * live / 2;
  }

  /**
   * Returns the heap of a user in a process of its own, half of which its table may take. It counts
   * on the user being a contributor and a holder, and on a person for each row of {@code rowCap}.
   */
  public long ofUser(long rowCap) {
    long people = Math.min(rowCap, 1L << 40) * PersonTally.bytesForARow(recipe.pipeline());
    return ofUserWith(
        question
            + HELD * recipe.dimension()
            + passing()
            + contribution()
            + users * LINK_END
            + people);
  }

  /** Returns the least heap of a user that is to decode a question of so many bytes. */
  public static long ofDecoding(int bytes) {
    return ofUserWith(DECODING * bytes);
  }

  /** Returns words for a need that this JVM's heap does not meet, or nothing if it does. */
  public static Optional<String> shortfall(long needed) {
    long heap = Runtime.getRuntime().maxMemory();
    // A JVM offers up to an eighth less than its -Xmx.
    long megabytes = needed * 8 / 7 / MEGABYTE + 1;
    return needed <= heap
        ? Optional.empty()
        : Optional.of(
            "a heap of "
                + megabytes
                + " MB (JAVA_OPTS=-Xmx"
                + megabytes
                + "m), and the limit is now "
                + heap / MEGABYTE
                + " MB");
  }

  private static long ofUserWith(long live) {
    return JVM + 5 * live / 2;
  }

  private long passing() {
    return PASSING * recipe.dimension() + INDEXED * names;
  }

  /** Under rotation a contributor also makes a piece for each user, and sends it. */
  private long contribution() {
    long peers = Math.max(0, recipe.contributors() - 1);
    long most = 0;
    for (BlockNoise block : recipe.blocks()) {
      if (block.law() instanceof NoiseLaw.Joint law) {
        most =
            Math.max(
                most,
                evaluation(law.circuit().andGates(), block.length() + (long) Long.SIZE, peers));
      }
    }
    return peers * OT_SETUP
        + most
        + (recipe.rotated() ? 2L * Long.BYTES * users * recipe.dimension() : 0);
  }

  private long evaluation(long andGates, long lanes, long peers) {
    if (security == Security.PASSIVE) {
      return OT * Math.min(lanes * andGates * peers, OTS_UNDER_WAY);
    }
    // Each peer adds a mask to each of at most two numbers.
    long lane =
        (andGates + 2 * Long.SIZE * peers) * ACTIVE_SHARES * GlobalKey.shareWords((int) peers + 1);
    long batch = Math.max(1, Math.min(lanes, AuthenticatedBits.BATCH_WORDS / lane)) * lane;
    // The messages and the rows of the triples take as much again.
    return 2 * batch * Long.BYTES;
  }
}
