package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.internal.CheckedTrees;
import dev.antiphon.protocol.mpc.internal.Workspace;
import java.nio.LongBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * One party's SoftSpoken seeds with one peer, for both directions, and the correlated OTs that they
 * give: for each bit {@code x} of one party, a MAC there and a key at the other, with {@code MAC =
 * key ^ x delta}. {@link AuthenticatedBits} checks them. It is secret and immutable.
 */
final class SeedPairing {
  /** What both parties call this pairing, and no other. */
  final long[] name;

  private final byte[] grown;
  private final byte[] punctured;

  private SeedPairing(long[] name, byte[] grown, byte[] punctured) {
    this.name = name;
    this.grown = grown;
    this.punctured = punctured;
  }

  /** Pairs with each peer that there are OTs with, in one round. */
  static void agree(
      Lockstep net,
      long[] delta,
      Map<Integer, RandomOts> ots,
      Consumer<Map<Integer, SeedPairing>> then) {
    byte[][] salts = new byte[net.parties][];
    long[][] names = new long[net.parties][];
    CheckedTrees.Grown[] trees = new CheckedTrees.Grown[net.parties];
    ots.forEach(
        (peer, keys) -> {
          salts[peer] = net.salt("seed trees", peer, net.self);
          names[peer] =
              Words.fromBytes(
                  net.salt("pairing", Math.min(peer, net.self), Math.max(peer, net.self)));
          trees[peer] =
              CheckedTrees.grow(net.salt("seed trees", net.self, peer), keys.offered(), net.prg);
        });
    net.address(
        MpcStage.SEED_TREES,
        peer -> ots.containsKey(peer) ? Words.fromBytes(trees[peer].message()) : Lockstep.NOTHING,
        messages -> {
          Map<Integer, SeedPairing> pairings = new HashMap<>();
          for (int peer : ots.keySet()) {
            byte[][] chosen = Objects.requireNonNull(ots.get(peer)).chosen();
            CheckedTrees.Punctured theirs =
                CheckedTrees.puncture(salts[peer], delta, chosen, Words.toBytes(messages[peer]));
            net.require(theirs.proven(), MpcCheck.SEED_TREES, peer);
            pairings.put(peer, new SeedPairing(names[peer], trees[peer].seeds(), theirs.seeds()));
          }
          then.accept(pairings);
        });
  }

  /**
   * Puts bits in the order of the OTs. In each chunk, bit {@code k} of word {@code w} serves share
   * {@code k words + w}, which is where the transposition leaves its MAC.
   */
  static long[] choices(long[] bits) {
    long[] choices = new long[bits.length];
    for (int first = 0; first < bits.length; first += Workspace.CHUNK_WORDS) {
      int words = Math.min(Workspace.CHUNK_WORDS, bits.length - first);
      for (int k = 0; k < Long.SIZE; k++) {
        for (int w = 0; w < words; w++) {
          choices[first + w] |= MacShares.bit(bits, first * Long.SIZE + k * words + w) << k;
        }
      }
    }
    return choices;
  }

  /** Writes the MACs of this party's bits, and returns the message for {@link #writeKeys}. */
  long[] writeMacs(byte[] salt, long[] choices, MacShares shares, int peer) {
    Workspace space = Workspace.keyed(grown, salt);
    LongBuffer message = LongBuffer.allocate(CheckedTrees.TREES * choices.length);
    write(
        shares,
        shares.key.macColumn(peer),
        (first, words) -> space.choose(choices, first, words, message));
    return message.array();
  }

  /** Writes the keys of the peer's bits. */
  void writeKeys(byte[] salt, long[] message, MacShares shares, int peer) {
    Workspace space = Workspace.keyed(punctured, salt);
    LongBuffer unread = LongBuffer.wrap(message);
    write(
        shares,
        shares.key.keyColumn(peer),
        (first, words) -> space.offer(shares.key.delta, first, words, unread));
  }

  /** Fills two columns of the shares with the 128 bits of each OT, chunk after chunk. */
  private static void write(
      MacShares shares, int column, BiFunction<Integer, Integer, long[][]> chunk) {
    int allWords = shares.count / Long.SIZE;
    for (int first = 0; first < allWords; first += Workspace.CHUNK_WORDS) {
      int words = Math.min(Workspace.CHUNK_WORDS, allWords - first);
      long[][] rows = chunk.apply(first, words);
      for (int row = 0; row < rows.length; row++) {
        long[] half = shares.columns[column + row / Long.SIZE];
        System.arraycopy(rows[row], 0, half, first * Long.SIZE + row % Long.SIZE * words, words);
      }
    }
  }
}
