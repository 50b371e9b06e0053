package dev.antiphon.protocol.round;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.function.BiConsumer;

/** A first user that accepts any round, links to its peers, and leaves the rest to a script. */
final class ScriptedUser extends ScriptedParty {
  private final BiConsumer<Message, Conversation> script;
  private Conversation conversation;
  private Terms terms;

  ScriptedUser(World world, BiConsumer<Message, Conversation> script) {
    super(world, 1, 7);
    this.script = script;
  }

  @Override
  void onPacket(Header header, byte[] packet) {
    if (header.kind() == Header.Kind.INVITATION) {
      conversation = Conversation.join(endpoint, header, packet);
      conversation.sayHello();
    } else if (header.from().isServer()) {
      conversation.receive(header, packet).stream().map(Message::decode).forEach(this::answer);
    }
  }

  private void answer(Message message) {
    if (message instanceof Message.Version) {
      conversation.send(PartyId.SERVER, message.encode());
    } else if (message instanceof Message.Proposal proposal) {
      terms = new Terms(proposal, TranslatedQuery.of(proposal).forUser(), endpoint.roster());
      conversation.send(PartyId.SERVER, new Message.Accept(1, "").encode());
    } else if (message instanceof Message.Start start) {
      start.peers().forEach(key -> conversation.connect(key, terms.binding()));
    }
    script.accept(message, conversation);
  }
}
