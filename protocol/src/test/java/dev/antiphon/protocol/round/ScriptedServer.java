package dev.antiphon.protocol.round;

import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.server.ServerSession;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A server that sends whatever a test tells it to, in place of a {@link World}'s own. */
final class ScriptedServer extends ScriptedParty {
  record Heard(PartyId from, Message message) {}

  final List<Heard> heard = new ArrayList<>();

  private final World world;

  private final Map<UUID, ServerSession> sessions = new HashMap<>();

  ScriptedServer(World world) {
    super(world, 0, 7);
    this.world = world;
    world.replace(0, this);
  }

  /** Invites every user, and waits for their hellos. */
  ServerSession call(String round) {
    ServerSession[] made = new ServerSession[1];
    act(
        () -> {
          made[0] =
              new ServerSession(endpoint, World.TIMING, round, world.roster.users(), new Ear());
          sessions.put(made[0].conversation.id(), made[0]);
        });
    return made[0];
  }

  /** Runs an attempt among all the users, as far as they can take it. */
  ServerSession attempt(Request request) {
    return attempt(request.id(), new Round(request, world.roster).terms());
  }

  ServerSession attempt(String round, Terms terms) {
    ServerSession session = call(round);
    send(session, Message.Version.CURRENT);
    send(session, terms.proposal);
    List<PartyId> users = world.roster.users();
    act(
        () ->
            users.forEach(
                user ->
                    session.send(
                        user,
                        new Message.Start(
                            users.stream()
                                .filter(peer -> !peer.equals(user))
                                .map(session::keyOf)
                                .toList(),
                            false))));
    return session;
  }

  void send(ServerSession session, Message message) {
    act(() -> session.sendToAll(message));
  }

  <T extends Message> List<T> heard(Class<T> type) {
    return heard.stream().map(Heard::message).filter(type::isInstance).map(type::cast).toList();
  }

  private void act(Runnable action) {
    world.step(0, self -> endpoint.handle(world.now, action));
    world.runFor(50);
  }

  @Override
  void onPacket(Header header, byte[] packet) {
    sessions.get(header.conversation()).receive(header, packet);
  }

  private final class Ear implements ServerSession.Listener {
    @Override
    public void onHello(PartyId user) {}

    @Override
    public void onMessage(PartyId user, Message message) {
      heard.add(new Heard(user, message));
    }

    @Override
    public void onMalformed(PartyId user) {
      throw new AssertionError(user + " sent a malformed message");
    }
  }
}
