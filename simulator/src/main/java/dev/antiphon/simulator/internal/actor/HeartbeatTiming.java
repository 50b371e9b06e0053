package dev.antiphon.simulator.internal.actor;

import java.time.Duration;

/**
 * How the simulator and its workers tell that the other is gone. Time is counted in the counter's
 * own heartbeats, so a pause of its process blames nobody.
 *
 * @param beat the time between heartbeats
 * @param leaseBeats the silence after which a worker's trial goes to another
 * @param patienceBeats the silence after which a worker gives up on the simulator
 */
public record HeartbeatTiming(Duration beat, int leaseBeats, int patienceBeats) {
  /** Five seconds for a worker, and thirty for the simulator. */
  public static final HeartbeatTiming STANDARD =
      new HeartbeatTiming(Duration.ofMillis(500), 10, 60);
}
