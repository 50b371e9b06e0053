package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.mpc.CheckFailedException;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * Shows that all contributors use the same stock, or all none. A passive round takes the server's
 * word for it. In an active one they tell each other, and each adds random bytes to the name of the
 * stock that the attempt may make, since the server could give two attempts one id.
 */
final class StockComparison {
  private static final int NONCE_BYTES = 16;

  private final String attempt;
  private final String taken;
  private final Set<PartyId> awaited = new HashSet<>();
  private final Map<PartyId, byte[]> nonces = new TreeMap<>();

  /** Sends the name of the stock that this contributor takes, or "", where it is needed. */
  StockComparison(
      NoiseContext context,
      Terms terms,
      String attempt,
      String taken,
      BiConsumer<PartyId, Message> mail) {
    this.attempt = attempt;
    this.taken = taken;
    if (terms.security() == Security.PASSIVE) {
      return;
    }
    byte[] nonce = new byte[NONCE_BYTES];
    context.random().nextBytes(nonce);
    nonces.put(context.self(), nonce);
    for (PartyId peer : terms.contributors()) {
      if (!peer.equals(context.self())) {
        awaited.add(peer);
        mail.accept(peer, new Message.Stock(taken, nonce));
      }
    }
  }

  void receive(PartyId from, Message.Stock theirs) {
    if (!awaited.contains(from)) {
      throw new PeerFaultException("an unexpected name of a stock");
    }
    if (!theirs.name().equals(taken)) {
      // The server may have told the two different things.
      throw new CheckFailedException("stock", null);
    }
    awaited.remove(from);
    nonces.put(from, theirs.nonce());
  }

  boolean awaits(PartyId peer) {
    return awaited.contains(peer);
  }

  boolean isDone() {
    return awaited.isEmpty();
  }

  /**
   * Returns the name of what this attempt makes ahead for one block, once the comparison is done.
   */
  String nameOfSurplus(int block) {
    Transcript name = new Transcript("stock").add(attempt).add(block);
    nonces.values().forEach(name::add);
    return HexFormat.of().formatHex(name.digest(), 0, NONCE_BYTES);
  }
}
