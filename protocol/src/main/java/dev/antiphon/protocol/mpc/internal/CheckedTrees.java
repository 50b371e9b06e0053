package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.BitSet;

/**
 * {@link SeedTrees} with SoftSpoken's proof that the leaves do not depend on the receiver's hole.
 *
 * <p>Each leaf is hashed to a seed and to a tag. The grower sends the XOR of each tree's tags, from
 * which the receiver gets the one that it lacks, and a digest of all the tags. A bad tree passes
 * only for the holes at which it is right, so it is a guess at the receiver's choices.
 */
public final class CheckedTrees {
  private static final int LEVELS = SeedTrees.LEVELS;
  private static final int LEAVES = SeedTrees.LEAVES;
  public static final int TREES = SeedTrees.BLOCKS;
  private static final int SEED_BYTES = SeedTrees.SEED_BYTES;

  private static final int TAG_BYTES = 32;

  private CheckedTrees() {}

  /**
   * The grower's side.
   *
   * @param seeds leaf {@code x} of each tree at place {@code x}
   * @param message what the receiver needs
   */
  public record Grown(byte[] seeds, byte[] message) {}

  /**
   * The receiver's side.
   *
   * @param seeds leaf {@code x} of each tree at place {@code x ^ hole}, and nothing at place 0
   * @param proven whether the proof holds
   */
  public record Punctured(byte[] seeds, boolean proven) {}

  /** Grows the trees from both keys of 128 OTs. */
  public static Grown grow(byte[] salt, byte[][][] keys, Prg prg) {
    byte[] corrections = new byte[SeedTrees.CORRECTION_BYTES];
    byte[] leaves = SeedTrees.grow(salt, keys, corrections, prg);
    ByteBuffer message = ByteBuffer.allocate(corrections.length + (TREES + 1) * TAG_BYTES);
    message.put(corrections);
    Transcript all = new Transcript("leaf tags").add(salt);
    for (int tree = 0; tree < TREES; tree++) {
      byte[] tags = new byte[LEAVES * TAG_BYTES];
      byte[] sum = new byte[TAG_BYTES];
      for (int leaf = 0; leaf < LEAVES; leaf++) {
        split(salt, tree, leaf, leaves, leaf, tags, sum);
      }
      message.put(sum);
      all.add(tags);
    }
    return new Grown(leaves, message.put(all.digest()).array());
  }

  /**
   * Rebuilds the trees from the chosen key of each OT, but for the leaves that the choices name.
   */
  public static Punctured puncture(byte[] salt, long[] choices, byte[][] keys, byte[] message) {
    int at = SeedTrees.CORRECTION_BYTES;
    byte[] leaves =
        SeedTrees.puncture(salt, BitSet.valueOf(choices), keys, Arrays.copyOf(message, at));
    Transcript all = new Transcript("leaf tags").add(salt);
    for (int tree = 0; tree < TREES; tree++, at += TAG_BYTES) {
      int hole = (int) (choices[tree * LEVELS / Long.SIZE] >>> (tree * LEVELS)) & (LEAVES - 1);
      byte[] tags = new byte[LEAVES * TAG_BYTES];
      byte[] missing = Arrays.copyOfRange(message, at, at + TAG_BYTES);
      for (int place = 1; place < LEAVES; place++) {
        split(salt, tree, place ^ hole, leaves, place, tags, missing);
      }
      System.arraycopy(missing, 0, tags, hole * TAG_BYTES, TAG_BYTES);
      all.add(tags);
    }
    byte[] claimed = Arrays.copyOfRange(message, at, at + TAG_BYTES);
    return new Punctured(leaves, MessageDigest.isEqual(all.digest(), claimed));
  }

  /** Replaces the leaf at a place by its seed, and adds its tag to the tags and to their sum. */
  private static void split(
      byte[] salt, int tree, int leaf, byte[] leaves, int place, byte[] tags, byte[] sum) {
    int at = (tree * LEAVES + place) * SEED_BYTES;
    byte[] value = Arrays.copyOfRange(leaves, at, at + SEED_BYTES);
    int name = tree * LEAVES + leaf;
    byte[] seed = new Transcript("leaf seed").add(salt).add(name).add(value).digest();
    byte[] tag = new Transcript("leaf tag").add(salt).add(name).add(value).digest();
    System.arraycopy(seed, 0, leaves, at, SEED_BYTES);
    System.arraycopy(tag, 0, tags, leaf * TAG_BYTES, TAG_BYTES);
    Words.xor(tag, 0, sum, 0, TAG_BYTES);
  }
}
