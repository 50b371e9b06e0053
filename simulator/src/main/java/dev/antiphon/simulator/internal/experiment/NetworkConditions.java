package dev.antiphon.simulator.internal.experiment;

/**
 * A network and its faults. Times are in milliseconds.
 *
 * @param name what the results call it
 * @param latency the delay of every packet, one way
 * @param jitter the largest further delay, which is uniform and so reorders packets
 * @param bandwidth each party's megabits a second, in each direction
 * @param loss the chance that a packet is lost
 * @param dropouts the share of the users who stop for good
 * @param dropoutWindow each of them stops at a uniform time between the request and this
 * @param partition the share of the users who are cut off from the rest and from the server
 * @param partitionStart when the cut begins
 * @param partitionLength how long it lasts
 * @param dropAtCommit whether the dropouts ignore their window, and all stop at the commit
 */
public record NetworkConditions(
    String name,
    double latency,
    double jitter,
    double bandwidth,
    double loss,
    double dropouts,
    double dropoutWindow,
    double partition,
    double partitionStart,
    double partitionLength,
    boolean dropAtCommit) {
  static final double MAX_DELAY = 60_000;
  static final double MAX_TIME = 3_600_000;
  static final double MIN_BANDWIDTH = 0.01;
  static final double MAX_BANDWIDTH = 1e6;

  /** Checks the ranges, since a worker gets this from its peer. */
  public NetworkConditions {
    Limits.within("latency", latency, 0, MAX_DELAY);
    Limits.within("jitter", jitter, 0, MAX_DELAY);
    Limits.within("bandwidth", bandwidth, MIN_BANDWIDTH, MAX_BANDWIDTH);
    for (double share : new double[] {loss, dropouts, partition}) {
      Limits.within("a share", share, 0, 1);
    }
    for (double time : new double[] {dropoutWindow, partitionStart, partitionLength}) {
      Limits.within("a time", time, 0, MAX_TIME);
    }
  }

  static String momentName(boolean atCommit) {
    return atCommit ? "commit" : "random";
  }

  /** Returns a fast network with no faults. */
  public static NetworkConditions standard() {
    return new NetworkConditions("LAN", 0.25, 0, 1000, 0, 0, 1000, 0, 0, 5000, false);
  }
}
