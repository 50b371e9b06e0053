package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Asks users what their policies offer. It is no round: it reads no data and spends nothing. */
public final class SchemaCall implements ServerSession.Listener {
  private final ServerContext server;
  private final Consumer<Map<PartyId, Schema>> answer;
  private final Set<PartyId> awaited;
  private final Map<PartyId, Schema> offers = new TreeMap<>();
  private final ServerSession session;

  public SchemaCall(
      ServerContext server, List<PartyId> users, Consumer<Map<PartyId, Schema>> answer) {
    this.server = server;
    this.answer = answer;
    awaited = new HashSet<>(users);
    session = server.call("schema", users, this);
  }

  @Override
  public void onHello(PartyId user) {
    session.send(user, new Message.Describe());
  }

  @Override
  public void onMessage(PartyId user, Message message) {
    if (message instanceof Message.Offer offer && awaited.remove(user)) {
      offers.put(user, offer.schema());
    } else if (message instanceof Message.Refuse) {
      awaited.remove(user);
    }
  }

  @Override
  public void onMalformed(PartyId user) {
    awaited.remove(user);
  }

  /** Answers if everyone has, or their time is up, and returns whether it did. */
  public boolean finish() {
    if (!awaited.isEmpty() && session.age() < server.timing.answer().toMillis()) {
      return false;
    }
    session.close(false);
    answer.accept(Collections.unmodifiableMap(offers));
    return true;
  }
}
