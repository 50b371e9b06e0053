package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Turns 128 OTs into 32 blocks of 16 seeds, of which the OTs' receiver learns all but one.
 *
 * <p>Each block is a tree of four levels, in which a node's children are the halves of its hash.
 * For each level, one OT transfers the XOR of all left nodes or of all right nodes. The receiver
 * takes the side that leaves its secret path, and so can fill in every node but those on the path.
 * Each hash covers a salt and the node's place, so one guess tests one node of one tree.
 */
final class SeedTrees {
  static final int LEVELS = 4;
  static final int LEAVES = 1 << LEVELS;
  static final int BLOCKS = BaseOt.COUNT / LEVELS;
  static final int SEED_BYTES = BaseOt.KEY_BYTES;
  static final int CORRECTION_BYTES = BaseOt.COUNT * 2 * SEED_BYTES;

  private SeedTrees() {}

  /**
   * Returns all the seeds, leaf {@code x} of block {@code b} at place {@code 16 b + x}, and writes
   * the message for {@link #puncture} into {@code corrections}.
   */
  static byte[] grow(byte[] salt, byte[][][] keys, byte[] corrections, Prg prg) {
    ByteBuffer seeds = ByteBuffer.allocate(BLOCKS * LEAVES * SEED_BYTES);
    for (int block = 0; block < BLOCKS; block++) {
      byte[] nodes = prg.nextBytes(SEED_BYTES);
      for (int level = 0; level < LEVELS; level++) {
        int ot = block * LEVELS + level;
        nodes = children(salt, ot, nodes);
        for (int side = 0; side < 2; side++) {
          int at = (2 * ot + side) * SEED_BYTES;
          Words.xor(sideSum(nodes, side), 0, corrections, at, SEED_BYTES);
          Words.xor(keys[ot][1 - side], 0, corrections, at, SEED_BYTES);
        }
      }
      seeds.put(nodes);
    }
    return seeds.array();
  }

  /**
   * Returns the seeds with leaf {@code x} of each block at place {@code x ^ hole}, where the hole
   * is the block's four choice bits. Place 0, the unknown leaf, holds zeros.
   */
  static byte[] puncture(byte[] salt, BitSet choices, byte[][] keys, byte[] corrections) {
    Sizes.require(corrections, CORRECTION_BYTES);
    byte[] seeds = new byte[BLOCKS * LEAVES * SEED_BYTES];
    for (int block = 0; block < BLOCKS; block++) {
      byte[] nodes = new byte[SEED_BYTES];
      int hole = 0;
      for (int level = 0; level < LEVELS; level++) {
        int ot = block * LEVELS + level;
        int side = choices.get(ot) ? 0 : 1;
        nodes = children(salt, ot, nodes);
        // The sibling of the path holds garbage, which the sum over its side cancels.
        byte[] fix = sideSum(nodes, side);
        Words.xor(corrections, (2 * ot + side) * SEED_BYTES, fix, 0, SEED_BYTES);
        Words.xor(keys[ot], 0, fix, 0, SEED_BYTES);
        Words.xor(fix, 0, nodes, (hole | side << level) * SEED_BYTES, SEED_BYTES);
        hole |= (1 - side) << level;
      }
      for (int place = 1; place < LEAVES; place++) {
        int to = (block * LEAVES + place) * SEED_BYTES;
        System.arraycopy(nodes, (place ^ hole) * SEED_BYTES, seeds, to, SEED_BYTES);
      }
    }
    return seeds;
  }

  /** Returns all left children, then all right children, so level j decides bit j of a place. */
  private static byte[] children(byte[] salt, int ot, byte[] nodes) {
    byte[] children = new byte[2 * nodes.length];
    for (int at = 0; at < nodes.length; at += SEED_BYTES) {
      byte[] hash =
          new Transcript("seed tree")
              .add(salt)
              .add(ot)
              .add(at)
              .add(Arrays.copyOfRange(nodes, at, at + SEED_BYTES))
              .digest();
      System.arraycopy(hash, 0, children, at, SEED_BYTES);
      System.arraycopy(hash, SEED_BYTES, children, nodes.length + at, SEED_BYTES);
    }
    return children;
  }

  private static byte[] sideSum(byte[] nodes, int side) {
    byte[] sum = new byte[SEED_BYTES];
    int half = nodes.length / 2;
    for (int at = side * half; at < (side + 1) * half; at += SEED_BYTES) {
      Words.xor(nodes, at, sum, 0, SEED_BYTES);
    }
    return sum;
  }
}
