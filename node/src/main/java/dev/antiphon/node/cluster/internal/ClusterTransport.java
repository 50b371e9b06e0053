package dev.antiphon.node.cluster.internal;

import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.pekko.remote.RemoteTransportException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one party in the Pekko Cluster.
 *
 * <p>The cluster has an actor system of its own, which is replaced whenever it is downed or
 * quarantined, or a connection goes silent. The party's actor lives elsewhere: other members cannot
 * address it, and to it a replacement is only a few lost packets.
 */
final class ClusterTransport {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterTransport.class);
  private static final Duration RETRY = Duration.ofSeconds(1);

  private final Network.Settings settings;
  private final Presence presence;
  private final Runnable onRestart;
  private volatile @Nullable Incarnation current;
  private boolean closed;

  ClusterTransport(Network.Settings settings, Presence presence, Runnable onRestart) {
    this.settings = settings;
    this.presence = presence;
    this.onRestart = onRestart;
  }

  synchronized void open(Consumer<byte[]> inbox) {
    // The server's own port belongs to ServerPort.
    HostPort bind =
        settings.topology().self().isServer()
            ? HostPort.ephemeral()
            : settings.bind().orElseThrow();
    Incarnation incarnation;
    try {
      incarnation = new Incarnation(settings, bind, presence, inbox);
    } catch (RemoteTransportException e) {
      throw new IllegalArgumentException(
          "cannot listen on "
              + bind
              + ": the port is taken, or the address is not this machine's (see network.bind)",
          e);
    }
    current = incarnation;
    incarnation
        .system()
        .getWhenTerminated()
        .thenRunAsync(() -> reopen(inbox), task -> new Thread(task, "antiphon-rejoin").start());
  }

  private synchronized void reopen(Consumer<byte[]> inbox) {
    current = null;
    presence.set(Set.of());
    while (!closed) {
      try {
        open(inbox);
        onRestart.run();
        return;
      } catch (RuntimeException e) {
        LOG.warn("{}; trying again", e.getMessage());
      }
      try {
        wait(RETRY.toMillis());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return;
      }
    }
  }

  @Nullable Incarnation current() {
    return current;
  }

  void close() {
    Incarnation last;
    synchronized (this) {
      closed = true;
      notifyAll();
      last = current;
      current = null;
    }
    if (last != null) {
      last.leave();
      Network.awaitEnd(last.system());
    }
  }
}
