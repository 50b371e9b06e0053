package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's end of the relay: one outgoing connection, made again whenever it ends or is silent. */
final class RelayClient implements Relay, RelayConnection.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(RelayClient.class);
  private static final int QUEUE = 16 << 20;
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LAST_PAUSE_MILLIS = 2000;

  /** A wrong password that is tried often can lock its account. */
  private static final long PASSWORD_PAUSE_MINUTES = 10;

  private final Network.Settings settings;
  private final SocketThread sockets;
  private final Presence presence;
  private final Consumer<byte[]> inbox;
  private final Runnable onReconnect;
  private volatile @Nullable RelayConnection current;
  private volatile Set<PartyId> alive = Set.of();
  private volatile @Nullable CallFailure lastFailure;
  private boolean wasConnected;
  private long pauseMillis = FIRST_PAUSE_MILLIS;
  private String logged = "";

  RelayClient(
      Network.Settings settings,
      SocketThread sockets,
      Presence presence,
      Consumer<byte[]> inbox,
      Runnable onReconnect) {
    this.settings = settings;
    this.sockets = sockets;
    this.presence = presence;
    this.inbox = inbox;
    this.onReconnect = onReconnect;
  }

  /** Dials, on the socket thread. */
  @SuppressWarnings("FutureReturnValueIgnored") // The future never fails.
  void dial() {
    OutgoingCall.toRelay(settings, sockets, this).ended().thenAccept(this::onEnd);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the thread cancels it.
  private void onEnd(CallFailure failure) {
    lastFailure = failure;
    current = null;
    alive = Set.of();
    presence.setRelayed(Set.of());
    if (sockets.loop().isShuttingDown()) {
      return;
    }
    if (failure.wantsPassword()) {
      LOG.warn(
          "{}; trying again in {} minutes, or at a restart",
          failure.advice(),
          PASSWORD_PAUSE_MINUTES);
      sockets.loop().schedule(this::dial, PASSWORD_PAUSE_MINUTES, TimeUnit.MINUTES);
      return;
    }
    if (!failure.advice().equals(logged)) {
      logged = failure.advice();
      LOG.warn("{}; trying again", logged);
    }
    sockets.loop().schedule(this::dial, pauseMillis, TimeUnit.MILLISECONDS);
    pauseMillis = Math.min(LAST_PAUSE_MILLIS, 2 * pauseMillis);
  }

  @Override
  public void onHeartbeat(RelayConnection connection, RelayHeartbeat heartbeat) {
    Set<PartyId> others = new HashSet<>(heartbeat.parties());
    others.add(PartyId.SERVER);
    others.remove(settings.topology().self());
    alive = others;
    if (current != null) {
      pauseMillis = FIRST_PAUSE_MILLIS;
      return;
    }
    connection.offer(new RelayHeartbeat(heartbeat.roster(), Set.of(), settings.version()), QUEUE);
    current = connection;
    lastFailure = null;
    logged = "";
    presence.setRelayed(Set.of(PartyId.SERVER));
    LOG.info(
        "connected to the relay of {}{}",
        settings.topology().peer(PartyId.SERVER).name(),
        settings.proxy().map(proxy -> " through the proxy at " + proxy).orElse(""));
    if (wasConnected) {
      onReconnect.run();
    }
    wasConnected = true;
  }

  @Override
  public void onPacket(RelayConnection connection, Packet packet) {
    inbox.accept(packet.bytes());
  }

  @Override
  public boolean send(Packet packet) {
    RelayConnection connection = current;
    if (connection != null) {
      connection.offer(packet, QUEUE);
    }
    return connection != null;
  }

  @Override
  public void beat(Set<PartyId> failingLinks) {
    RelayConnection connection = current;
    if (connection != null) {
      connection.offer(
          new RelayHeartbeat(settings.topology().fingerprint(), failingLinks, settings.version()),
          QUEUE);
    }
  }

  @Override
  public Set<PartyId> alive() {
    return alive;
  }

  @Override
  public boolean reaches(PartyId party) {
    return current != null;
  }

  @Override
  public Map<PartyId, Set<PartyId>> complaints() {
    return Map.of();
  }

  /** Returns why the latest call ended, unless there is a connection now. */
  Optional<CallFailure> failure() {
    return Optional.ofNullable(lastFailure);
  }
}
