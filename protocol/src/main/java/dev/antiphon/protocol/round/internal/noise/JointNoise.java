package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.law.internal.JointLaw;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.mpc.Evaluation;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A contributor's additive shares of the aggregate noise N: from stock if every contributor named
 * the same stock, and otherwise from evaluating each block's circuit in turn on inputs that nobody
 * knows.
 */
final class JointNoise {
  private final NoiseContext context;
  private final Terms terms;
  private final BiConsumer<PartyId, Message> mail;
  private final List<NoiseBlock> blocks;
  private final long[] shares;
  private final StockComparison stocks;

  /** The greetings of the peers that have gone on to the next circuit. */
  private final Map<PartyId, byte[]> ahead = new TreeMap<>();

  /** The block whose circuit each peer's next message belongs to. */
  private final Map<PartyId, Integer> peerBlocks = new HashMap<>();

  private @Nullable Evaluation evaluation;
  private int block;
  private int rounds;

  JointNoise(
      NoiseContext context,
      Terms terms,
      String attempt,
      boolean fromStock,
      BiConsumer<PartyId, Message> mail) {
    this.context = context;
    this.terms = terms;
    this.mail = mail;
    blocks = terms.plan.blocks();
    shares = new long[terms.plan.dimension()];
    String taken = fromStock ? context.stock().offer(terms) : "";
    stocks = new StockComparison(context, terms, attempt, taken, mail);
    if (fromStock) {
      blocks.forEach(noise -> keep(noise, context.stock().take(terms, noise)));
      block = blocks.size();
    } else {
      begin();
    }
  }

  void onStock(PartyId from, Message.Stock stock) {
    stocks.receive(from, stock);
  }

  /** Takes a peer's word that its messages from here on belong to the next circuit. */
  void onNextCircuit(PartyId from) {
    if (peerBlocks.merge(from, 1, Integer::sum) > Math.min(block + 1, blocks.size() - 1)) {
      throw new PeerFaultException("an unexpected circuit");
    }
  }

  void receive(PartyId from, byte[] message) {
    Evaluation current = evaluation;
    int theirs = peerBlocks.getOrDefault(from, 0);
    // A peer that is done first can send only its greeting until this contributor answers it.
    if (current == null
        || stocks.awaits(from)
        || theirs < block
        || (theirs > block && ahead.put(from, message) != null)) {
      throw new PeerFaultException("an unexpected MPC message");
    } else if (theirs > block) {
      return;
    }
    double before = current.progress();
    current.receive(from, message);
    NoiseBlock noise = blocks.get(block);
    if (current.progress() > before) {
      context
          .progress()
          .accept((noise.start() + current.progress() * noise.length()) / shares.length);
    }
    if (current.isDone()) {
      long[] all = current.integerShares();
      keep(noise, all);
      context
          .stock()
          .put(
              terms,
              noise,
              stocks.nameOfSurplus(block),
              Arrays.copyOfRange(all, noise.length(), all.length));
      rounds += current.rounds();
      evaluation = null;
      if (++block < blocks.size()) {
        terms.contributors().stream()
            .filter(peer -> !peer.equals(context.self()))
            .forEach(peer -> mail.accept(peer, new Message.NextCircuit()));
        begin();
      }
    }
  }

  /** Returns a share for each coordinate, once they are there. */
  long @Nullable [] shares() {
    return block == blocks.size() && stocks.isDone() ? shares : null;
  }

  int rounds() {
    return rounds;
  }

  private void begin() {
    NoiseBlock noise = blocks.get(block);
    JointLaw law = (JointLaw) noise.law();
    long[][] weights = law.weights();
    evaluation =
        Evaluation.builder(law.circuit(), context.self(), terms.contributors())
            .integerShares(weights)
            .lanes(noise.length() / weights.length + terms.proposal.ahead())
            .security(terms.security())
            .pairings(context.pairings())
            .random(context.random())
            .start((to, bytes) -> mail.accept(to, new Message.Mpc(bytes)));
    Map<PartyId, byte[]> greetings = new TreeMap<>(ahead);
    ahead.clear();
    greetings.forEach(this::receive);
  }

  private void keep(NoiseBlock noise, long[] made) {
    long multiplier = ((JointLaw) noise.law()).multiplier();
    for (int i = 0; i < noise.length(); i++) {
      shares[noise.start() + i] = multiplier * made[i];
    }
  }
}
