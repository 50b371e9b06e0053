package dev.antiphon.protocol.round;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.List;
import java.util.function.BiConsumer;

/** A first user that accepts any round, links to its peers, and leaves the rest to a script. */
final class ScriptedUser implements Party {
  private final Endpoint endpoint;
  private final BiConsumer<Message, Conversation> script;
  private Conversation conversation;
  private Terms terms;

  ScriptedUser(World world, BiConsumer<Message, Conversation> script) {
    this.script = script;
    endpoint =
        new Endpoint(world.roster, world.identities.get(1), new SeededRandom(7), 500, line -> {});
  }

  @Override
  public List<Packet> receive(byte[] packet, long now) {
    Header header = endpoint.admit(packet);
    return endpoint.step(
        now,
        () -> {
          if (header.kind() == Header.Kind.INVITATION) {
            conversation = Conversation.join(endpoint, header, packet);
            conversation.sayHello();
          } else if (header.from().isServer()) {
            conversation.receive(header, packet).stream()
                .map(Message::decode)
                .forEach(this::answer);
          }
        });
  }

  private void answer(Message message) {
    if (message instanceof Message.Version) {
      conversation.send(PartyId.SERVER, message.encode());
    } else if (message instanceof Message.Proposal proposal) {
      terms = new Terms(proposal, endpoint.roster());
      conversation.send(PartyId.SERVER, new Message.Accept(1, "").encode());
    } else if (message instanceof Message.Start start) {
      start.peers().forEach(key -> conversation.connect(key, terms.binding()));
    }
    script.accept(message, conversation);
  }

  @Override
  public PartyId id() {
    return endpoint.self();
  }

  @Override
  public List<Packet> tick(long now) {
    return List.of();
  }

  @Override
  public long nextTick() {
    return NEVER;
  }

  @Override
  public Traffic traffic() {
    return endpoint.traffic();
  }
}
