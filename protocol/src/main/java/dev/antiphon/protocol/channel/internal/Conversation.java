package dev.antiphon.protocol.channel.internal;

import dev.antiphon.protocol.crypto.internal.Gcm;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.party.PartyId;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.bouncycastle.math.ec.rfc7748.X25519;
import org.jspecify.annotations.Nullable;

/**
 * One party's links for one attempt, or for one later call to its holders.
 *
 * <p>Each party makes a new X25519 key for it and signs that key with the roster, the round and the
 * conversation's id. Link keys depend on both parties' new keys, so nothing recorded earlier can be
 * replayed into a conversation, and a later theft of an identity opens nothing.
 */
public final class Conversation {
  private final Endpoint endpoint;
  private final String round;
  private final UUID id;
  private final byte[] secret = new byte[X25519.SCALAR_SIZE];
  private final SignedKey own;
  private final Map<PartyId, Link> links = new LinkedHashMap<>();

  private Conversation(Endpoint endpoint, String round, UUID id) {
    this.endpoint = endpoint;
    this.round = round;
    this.id = id;
    X25519.generatePrivateKey(endpoint.random(), secret);
    byte[] key = new byte[X25519.POINT_SIZE];
    X25519.generatePublicKey(secret, 0, key, 0);
    own = SignedKey.sign(endpoint, round, id, key);
  }

  /** Starts the server's side under a random 128-bit id, since a counter repeats after a crash. */
  public static Conversation host(Endpoint endpoint, String round) {
    byte[] id = new byte[2 * Long.BYTES];
    endpoint.random().nextBytes(id);
    return new Conversation(endpoint, round, new UUID(Words.get(id, 0), Words.get(id, Long.BYTES)));
  }

  /** Starts a user's side, linked to the server, if the server signed the invitation. */
  public static @Nullable Conversation join(Endpoint endpoint, Header header, byte[] invitation) {
    int start = Header.BYTES + SignedKey.BYTES;
    if (header.from().isServer() && invitation.length > start) {
      String round =
          new String(invitation, start, invitation.length - start, StandardCharsets.UTF_8);
      SignedKey server = SignedKey.read(header, invitation);
      if (server.verifies(endpoint.roster(), round, header.conversation())) {
        Conversation conversation = new Conversation(endpoint, round, header.conversation());
        if (conversation.link(server, new byte[0])) {
          return conversation;
        }
      }
    }
    endpoint.countForged();
    return null;
  }

  public String round() {
    return round;
  }

  public UUID id() {
    return id;
  }

  public void invite(PartyId user) {
    sendKey(Header.Kind.INVITATION, user, round.getBytes(StandardCharsets.UTF_8));
  }

  public void sayHello() {
    sendKey(Header.Kind.HELLO, PartyId.SERVER, new byte[0]);
  }

  /** Links the server to a user, and returns the user's key if the hello is genuine. */
  public @Nullable SignedKey acceptHello(Header header, byte[] hello) {
    if (hello.length == Header.BYTES + SignedKey.BYTES) {
      SignedKey key = SignedKey.read(header, hello);
      if (connect(key, new byte[0])) {
        return key;
      }
    }
    endpoint.countForged();
    return null;
  }

  /**
   * Links to a party if its key is genuine and it has no link yet.
   *
   * @param binding what both ends must agree on for the link to work
   */
  public boolean connect(SignedKey peer, byte[] binding) {
    return !isLinked(new PartyId(peer.party()))
        && peer.verifies(endpoint.roster(), round, id)
        && link(peer, binding);
  }

  public boolean isLinked(PartyId peer) {
    return links.containsKey(peer);
  }

  public Set<PartyId> peers() {
    return Collections.unmodifiableSet(links.keySet());
  }

  public void send(PartyId peer, Payload message) {
    linkTo(peer).send(message);
  }

  /** Takes a data or acknowledgement packet, and returns the messages that it completes. */
  public List<Payload> receive(Header header, byte[] packet) {
    Link link = links.get(header.from());
    if (link == null || (header.kind() != Header.Kind.DATA && header.kind() != Header.Kind.ACK)) {
      endpoint.countMisaddressed();
      return List.of();
    }
    return link.receive(header, packet);
  }

  /** Returns the bytes of a peer's messages that are not whole yet. */
  public long unfinished(PartyId peer) {
    return linkTo(peer).unfinished();
  }

  public void tick() {
    links.values().forEach(Link::tick);
  }

  /** Acknowledges what has arrived, as a party does before it forgets the conversation. */
  public void acknowledge(PartyId peer) {
    linkTo(peer).acknowledge();
  }

  /** Returns whether the peer has acknowledged everything. */
  public boolean isIdle(PartyId peer) {
    return linkTo(peer).isIdle();
  }

  /** Returns how long the peer has left frames unacknowledged. */
  public long stalledFor(PartyId peer) {
    return linkTo(peer).stalledFor();
  }

  /** Returns how long it is since anything fresh came from the peer. */
  public long silentFor(PartyId peer) {
    return linkTo(peer).silentFor();
  }

  /** Returns the bytes sent to users. */
  public long bytesToUsers() {
    return links.entrySet().stream()
        .filter(link -> !link.getKey().isServer())
        .mapToLong(link -> link.getValue().bytesSent())
        .sum();
  }

  /** Returns the bytes that passed between the server and the users, handshakes included. */
  public long bytesAtServer() {
    long handshake = 2L * (Header.BYTES + SignedKey.BYTES) + round.length();
    return links.values().stream()
        .mapToLong(link -> handshake + link.bytesSent() + link.bytesReceived())
        .sum();
  }

  private Link linkTo(PartyId peer) {
    return Objects.requireNonNull(links.get(peer));
  }

  private boolean link(SignedKey peer, byte[] binding) {
    byte[] shared = new byte[X25519.POINT_SIZE];
    if (!X25519.calculateAgreement(secret, 0, peer.key(), 0, shared, 0)) {
      return false;
    }
    PartyId party = new PartyId(peer.party());
    links.put(
        party,
        new Link(
            endpoint, party, id, key(shared, own, peer, binding), key(shared, peer, own, binding)));
    return true;
  }

  private byte[] key(byte[] shared, SignedKey sender, SignedKey receiver, byte[] binding) {
    return new Transcript("link key")
        .add(endpoint.roster().fingerprint())
        .add(round)
        .add(id)
        .add(sender.party())
        .add(sender.key())
        .add(receiver.party())
        .add(receiver.key())
        .add(binding)
        .deriveKey(shared, Gcm.KEY_BYTES);
  }

  private void sendKey(Header.Kind kind, PartyId to, byte[] rest) {
    byte[] packet = new byte[Header.BYTES + SignedKey.BYTES + rest.length];
    new Header(kind, endpoint.self(), to, id)
        .write(packet)
        .put(own.key())
        .put(own.signature())
        .put(rest);
    endpoint.send(to, packet);
  }
}
