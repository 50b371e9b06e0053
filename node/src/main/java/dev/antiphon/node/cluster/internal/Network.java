package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.remote.RemoteTransportException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries one party's packets over the Pekko Cluster, and keeps the party in that cluster.
 *
 * <p>The cluster has an actor system of its own, which is replaced whenever it is downed or
 * quarantined. The party's actor lives elsewhere: other members cannot address it, and to it a
 * replacement is only a few lost packets.
 */
public final class Network implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Network.class);
  private static final Duration RETRY = Duration.ofSeconds(1);
  private static final Duration STOP = Duration.ofSeconds(10);

  /**
   * How a party connects.
   *
   * @param topology where everyone is
   * @param bind the local address to listen on
   * @param key the party's TLS key
   * @param patience how long a silent party still counts as present
   */
  public record Settings(Topology topology, HostPort bind, TlsKey key, Duration patience) {}

  private final Settings settings;
  private final Presence presence = new Presence();
  private final AtomicLong restarts = new AtomicLong();
  private volatile @Nullable Incarnation current;
  private boolean closed;

  /** Prepares a network that drops every packet until it is opened. */
  public Network(Settings settings) {
    this.settings = settings;
  }

  /**
   * Starts listening, and hands every packet that arrives to {@code inbox}, which must not block.
   */
  public synchronized void open(Consumer<byte[]> inbox) {
    Incarnation incarnation;
    try {
      incarnation = new Incarnation(settings, presence, inbox);
    } catch (RemoteTransportException e) {
      throw new IllegalArgumentException(
          "cannot listen on "
              + settings.bind()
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
        restarts.incrementAndGet();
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

  /** Sends at most once, to the address and certificate that the roster gives the receiver. */
  public void send(Packet packet) {
    Incarnation incarnation = current;
    if (incarnation != null) {
      incarnation.send(packet);
    }
  }

  public Presence presence() {
    return presence;
  }

  /** Returns how often the party has had to connect afresh. */
  public long restarts() {
    return restarts.get();
  }

  @Nullable ActorSystem<Void> system() {
    Incarnation incarnation = current;
    return incarnation == null ? null : incarnation.system();
  }

  @Override
  public void close() {
    Incarnation last;
    synchronized (this) {
      closed = true;
      notifyAll();
      last = current;
      current = null;
    }
    if (last != null) {
      last.leave();
      awaitEnd(last.system());
    }
  }

  /** Waits, within reason, for a system that has been told to terminate. */
  public static void awaitEnd(ActorSystem<?> system) {
    CompletableFuture<Boolean> ended =
        system.getWhenTerminated().thenApply(done -> true).toCompletableFuture();
    if (!ended.completeOnTimeout(false, STOP.toMillis(), TimeUnit.MILLISECONDS).join()) {
      LOG.warn("actor system {} did not stop in time", system.name());
    }
  }
}
