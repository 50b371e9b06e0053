package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.channel.internal.Payload;
import dev.antiphon.protocol.channel.internal.SignedKey;
import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The server's side of one conversation: it invites users, links to them, and says goodbye. */
public final class ServerSession {
  /** Takes what the users say. */
  public interface Listener {
    void onHello(PartyId user);

    /** Throws a {@link PeerFaultException} for a message that does not fit. */
    void onMessage(PartyId user, Message message);

    void onMalformed(PartyId user);
  }

  public final Conversation conversation;

  private final Endpoint endpoint;
  private final Timing timing;
  private final Set<PartyId> unanswered;
  private final Map<PartyId, SignedKey> keys = new HashMap<>();
  private final long startedAt;
  private long invitedAt;
  private long closedAt;
  private @Nullable Listener listener;

  public ServerSession(
      Endpoint endpoint,
      Timing timing,
      String round,
      Collection<PartyId> users,
      Listener listener) {
    this.endpoint = endpoint;
    this.timing = timing;
    this.listener = listener;
    conversation = Conversation.host(endpoint, round);
    unanswered = new TreeSet<>(users);
    startedAt = endpoint.now();
    invite();
  }

  void handOver(Listener next) {
    listener = next;
  }

  long age() {
    return endpoint.now() - startedAt;
  }

  boolean allAnswered() {
    return unanswered.isEmpty();
  }

  /** Stops inviting, and returns who never answered. */
  List<PartyId> stopInviting() {
    List<PartyId> absent = List.copyOf(unanswered);
    unanswered.clear();
    return absent;
  }

  public SignedKey keyOf(PartyId user) {
    return Objects.requireNonNull(keys.get(user));
  }

  public void send(PartyId user, Message message) {
    conversation.send(user, message.encode());
  }

  public void sendToAll(Message message) {
    Payload payload = message.encode();
    conversation.peers().stream().sorted().forEach(user -> conversation.send(user, payload));
  }

  public void receive(Header header, byte[] packet) {
    PartyId user = header.from();
    if (header.kind() == Header.Kind.HELLO) {
      onHello(header, packet);
      return;
    }
    try {
      for (Payload payload : conversation.receive(header, packet)) {
        if (listener != null) {
          listener.onMessage(user, Message.decode(payload));
        }
      }
    } catch (PeerFaultException e) {
      if (listener != null) {
        listener.onMalformed(user);
      }
    }
  }

  void tick() {
    if (endpoint.now() - invitedAt >= timing.resend().toMillis()) {
      invite();
    }
    conversation.tick();
  }

  /** Tells the users how it ended, and stays only until they have heard. */
  void close(boolean released) {
    sendToAll(new Message.Close(released));
    abandon();
  }

  /** Ends it with no word to the users, who keep what they hold. */
  void abandon() {
    unanswered.clear();
    listener = null;
    closedAt = endpoint.now();
  }

  boolean isClosed() {
    return listener == null;
  }

  boolean isOver() {
    return isClosed()
        && (endpoint.now() - closedAt > timing.silence().toMillis()
            || conversation.peers().stream().allMatch(conversation::isIdle));
  }

  private void onHello(Header header, byte[] packet) {
    PartyId user = header.from();
    if (conversation.isLinked(user)) {
      endpoint.countReplayed();
    } else if (listener == null || !unanswered.contains(user)) {
      endpoint.countMisaddressed();
    } else {
      SignedKey key = conversation.acceptHello(header, packet);
      if (key != null) {
        keys.put(user, key);
        unanswered.remove(user);
        listener.onHello(user);
      }
    }
  }

  private void invite() {
    invitedAt = endpoint.now();
    unanswered.forEach(conversation::invite);
  }
}
