package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import io.netty.channel.Channel;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The server's end of the relay. It passes packets on unread, and can neither open nor forge them.
 *
 * <p>Each user has a bounded queue. A packet that finds it full is dropped, and its sender slows
 * down and sends it again. So the server never stops reading, and a slow user holds up nobody.
 */
final class RelayServer implements Relay {
  private static final Logger LOG = LoggerFactory.getLogger(RelayServer.class);
  private static final int ALL_QUEUES = 128 << 20;
  private static final int LEAST_QUEUE = 256 << 10;
  private static final int MOST_QUEUE = 8 << 20;

  /** Room that only the server's own packets may take, so that no user can crowd them out. */
  private static final int RESERVE = 256 << 10;

  private final Network.Settings settings;
  private final Topology topology;
  private final Presence presence;
  private final Consumer<byte[]> inbox;
  private final int queueLimit;
  private final Map<PartyId, RelayConnection> users = new ConcurrentHashMap<>();
  private final Map<PartyId, Set<PartyId>> complaints = new ConcurrentHashMap<>();
  private final Map<PartyId, String> versions = new ConcurrentHashMap<>();

  RelayServer(Network.Settings settings, Presence presence, Consumer<byte[]> inbox) {
    this.settings = settings;
    this.presence = presence;
    this.inbox = inbox;
    topology = settings.topology();
    queueLimit = Math.max(LEAST_QUEUE, Math.min(MOST_QUEUE, ALL_QUEUES / topology.peers().size()));
  }

  /** Takes a member's connection. It only listens, as a check does, until it sends a heartbeat. */
  void accept(PartyId user, Channel channel) {
    RelayConnection connection =
        RelayConnection.over(
            channel,
            settings,
            new RelayConnection.Listener() {
              @Override
              public void onHeartbeat(RelayConnection from, RelayHeartbeat heartbeat) {
                if (user.isServer() || !heartbeat.roster().equals(topology.fingerprint())) {
                  from.close();
                } else if (channel.isActive()) {
                  versions.put(user, heartbeat.version());
                  register(user, from);
                  complaints.put(user, heartbeat.parties());
                }
              }

              @Override
              public void onPacket(RelayConnection from, Packet packet) {
                if (from.equals(users.get(user))) {
                  forward(packet);
                }
              }
            });
    connection.offer(heartbeat(), RESERVE);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              if (users.remove(user, connection)) {
                complaints.remove(user);
                versions.remove(user);
                announce(user, "left the relay");
              }
            });
  }

  private void register(PartyId user, RelayConnection connection) {
    RelayConnection old = users.put(user, connection);
    if (old == null) {
      announce(user, "joined the relay");
    } else if (!old.equals(connection)) {
      old.close();
    }
  }

  private void announce(PartyId user, String event) {
    presence.setRelayed(users.keySet());
    LOG.info(
        "{} {} ({} of {} users)",
        topology.peer(user).name(),
        event,
        users.size(),
        topology.peers().size() - 1);
  }

  private void forward(Packet packet) {
    RelayConnection to = users.get(packet.to());
    if (packet.to().isServer()) {
      inbox.accept(packet.bytes());
    } else if (to != null) {
      to.offer(packet, queueLimit);
    }
  }

  @Override
  public boolean send(Packet packet) {
    RelayConnection to = users.get(packet.to());
    if (to != null) {
      to.offer(packet, queueLimit + RESERVE);
    }
    return to != null;
  }

  @Override
  public void beat(Set<PartyId> failingLinks) {
    RelayHeartbeat heartbeat = heartbeat();
    users.values().forEach(user -> user.offer(heartbeat, queueLimit + RESERVE));
  }

  private RelayHeartbeat heartbeat() {
    return new RelayHeartbeat(topology.fingerprint(), alive(), "");
  }

  @Override
  public Set<PartyId> alive() {
    return presence.parties();
  }

  @Override
  public boolean reaches(PartyId party) {
    return party.isServer() || users.containsKey(party);
  }

  @Override
  public Map<PartyId, Set<PartyId>> complaints() {
    return complaints;
  }

  Map<PartyId, String> versions() {
    Map<PartyId, String> named = new HashMap<>(versions);
    named.values().removeIf(String::isEmpty);
    return named;
  }

  int queuedBytes(PartyId user) {
    RelayConnection connection = users.get(user);
    return connection == null ? 0 : connection.queuedBytes();
  }
}
