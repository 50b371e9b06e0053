package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.internal.BitMatrix;
import dev.antiphon.protocol.mpc.internal.CheckedTrees;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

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
        MpcStep.SEED_TREES,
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
   * Puts bits in the order of the OTs. Bit {@code k} of word {@code w} serves share {@code k words
   * + w}, which is where the transposition leaves its MAC.
   */
  static long[] choices(long[] bits) {
    long[] choices = new long[bits.length];
    for (int k = 0; k < Long.SIZE; k++) {
      for (int w = 0; w < bits.length; w++) {
        choices[w] |= MacShares.bit(bits, k * bits.length + w) << k;
      }
    }
    return choices;
  }

  /**
   * Writes the MACs of this party's bits, and returns the message for {@link #writeKeys}: for each
   * tree, the bits XORed with the streams of all its seeds, of which the peer lacks one.
   */
  long[] writeMacs(byte[] salt, long[] choices, MacShares shares, int peer) {
    Streams streams = new Streams(salt, choices.length);
    long[] message = new long[CheckedTrees.TREES * choices.length];
    for (int tree = 0; tree < CheckedTrees.TREES; tree++) {
      long[] total = streams.expand(grown, tree);
      Words.xor(choices, total);
      System.arraycopy(total, 0, message, tree * choices.length, choices.length);
    }
    streams.writeColumns(shares, shares.key.macColumn(peer));
    return message;
  }

  /** Writes the keys of the peer's bits. */
  void writeKeys(byte[] salt, long[] message, MacShares shares, int peer) {
    int words = message.length / CheckedTrees.TREES;
    Streams streams = new Streams(salt, words);
    for (int tree = 0; tree < CheckedTrees.TREES; tree++) {
      // The missing seed is at place 0, which is in no row.
      long[] correction = streams.expand(punctured, tree);
      System.arraycopy(message, tree * words, correction, 0, words);
      for (int row = tree * CheckedTrees.LEVELS; row < (tree + 1) * CheckedTrees.LEVELS; row++) {
        addMasked(correction, -MacShares.bit(shares.key.delta, row), streams.rows[row]);
      }
    }
    streams.writeColumns(shares, shares.key.keyColumn(peer));
  }

  private static void addMasked(long[] from, long mask, long[] into) {
    for (int w = 0; w < into.length; w++) {
      into[w] ^= from[w] & mask;
    }
  }

  /**
   * The seeds' streams of one extension: AES in counter mode, from a counter that the salt sets.
   */
  private static final class Streams {
    /** The JDK's fast AES starts only after many calls, so no call is long. */
    private static final byte[] ZEROS = new byte[2048];

    final long[][] rows;

    private final int words;
    private final Cipher cipher = counterMode();
    private final IvParameterSpec counter;
    private final byte[] bytes;

    /** At each level the sum of a left subtree, which waits for the right one; then a spare. */
    private final long[][] sums;

    Streams(byte[] salt, int words) {
      this.words = words;
      rows = new long[BitMatrix.ROWS][words];
      counter = new IvParameterSpec(Arrays.copyOf(salt, Aes.BLOCK_BYTES));
      bytes = new byte[words * Long.BYTES];
      sums = new long[CheckedTrees.LEVELS + 1][words];
    }

    /**
     * Sets row {@code j} of a tree to the XOR of the streams whose place has bit {@code j}, and
     * returns the XOR of them all, which is valid until the next call.
     */
    long[] expand(byte[] seeds, int tree) {
      for (int place = 0; place < CheckedTrees.LEAVES; place++) {
        int height = Integer.numberOfTrailingZeros(~place);
        long[] sum = sums[height];
        stream(seeds, tree * CheckedTrees.LEAVES + place, sum);
        for (int level = 0; level < height; level++) {
          Words.xor(sum, rows[tree * CheckedTrees.LEVELS + level]);
          Words.xor(sums[level], sum);
        }
      }
      return sums[CheckedTrees.LEVELS];
    }

    /** Writes the 128 bits that the rows have for each OT into two columns of the shares. */
    void writeColumns(MacShares shares, int column) {
      BitMatrix.transpose(rows, words);
      for (int row = 0; row < rows.length; row++) {
        long[] half = shares.columns[column + row / Long.SIZE];
        System.arraycopy(rows[row], 0, half, row % Long.SIZE * words, words);
      }
    }

    private static Cipher counterMode() {
      try {
        return Cipher.getInstance("AES/CTR/NoPadding");
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("every Java has AES in counter mode", e);
      }
    }

    private void stream(byte[] seeds, int seed, long[] into) {
      int size = CheckedTrees.SEED_BYTES;
      try {
        cipher.init(
            Cipher.ENCRYPT_MODE, new SecretKeySpec(seeds, seed * size, size, "AES"), counter);
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("AES refused a key", e);
      }
      for (int at = 0; at < bytes.length; at += ZEROS.length) {
        Aes.apply(cipher, ZEROS, Math.min(ZEROS.length, bytes.length - at), bytes, at);
      }
      Words.get(bytes, 0, into, words);
    }
  }
}
