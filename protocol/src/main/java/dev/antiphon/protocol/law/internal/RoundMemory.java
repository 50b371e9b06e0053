package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.mpc.internal.active.AuthenticatedBits;
import dev.antiphon.protocol.mpc.internal.active.GlobalKey;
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

  /** For each coordinate: a user's noise, shares and report, until the round ends. */
  private static final long HELD = 24;

  /** For each coordinate: the copies made while a user adds up, seals and frames its report. */
  private static final long PASSING = 48;

  /** For each coordinate: an estimate with its label. */
  private static final long ANSWER = 140;

  /** A contributor has at most so many OTs under way, at so many bytes each. */
  private static final long OTS_UNDER_WAY = 4 << 20;

  private static final long OT = 6;
  private static final long OT_SETUP = 64 << 10;

  /** An active batch holds at most so many shares for an AND gate. */
  private static final long ACTIVE_SHARES = 28;

  /** About the most by which a query grows while it is decoded and compiled. */
  private static final long DECODING = 40;

  private final RoundPlan plan;
  private final Security security;
  private final int users;
  private final long dimension;

  public RoundMemory(RoundPlan plan, Security security) {
    this.plan = plan;
    this.security = security;
    users = plan.users();
    dimension = plan.program().dimension();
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
        users * held()
            + atOnce * passing()
            + plan.contributors() * contribution()
            + ANSWER * dimension;
    return ofParties(users, plan.collusion()) + 3 * live / 2;
  }

  /**
   * Returns the heap of a user in a process of its own. The round must fit the half that no table
   * may use, so whether it fits says nothing of the table. It counts on the user being a
   * contributor and a holder.
   *
   * @param others the bytes that the user keeps beside its table, or needs to read its rows
   */
  public long ofUser(long others) {
    return ofUserWith(held() + passing() + contribution() + users * LINK_END + others);
  }

  /** Returns what a user holds while it adds up its rows or draws its noise. */
  public long ofJob() {
    return held() + passing() + pieces();
  }

  /** Returns the least heap of a user that is to decode a query of so many bytes. */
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
    return 2 * (JVM + 5 * live / 4);
  }

  /**
   * A table of keys or edges is held three times over: in the query, decoded, and in the program.
   */
  private long held() {
    return plan.program().bytes() + 2 * plan.program().tableBytes() + HELD * dimension;
  }

  private long passing() {
    return plan.program().runningBytes() + PASSING * dimension;
  }

  private long contribution() {
    long peers = Math.max(0, plan.contributors() - 1);
    long most = 0;
    for (NoiseBlock block : plan.blocks()) {
      if (block.law() instanceof JointLaw law) {
        most =
            Math.max(
                most,
                evaluation(law.circuit().andGates(), block.length() + (long) Long.SIZE, peers));
      }
    }
    return peers * OT_SETUP + most + pieces();
  }

  /** Under rotation a contributor also makes a piece for each user, and sends it. */
  private long pieces() {
    return plan.isRotated() ? 2L * Long.BYTES * users * dimension : 0;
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
