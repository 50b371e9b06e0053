package dev.antiphon.protocol.mpc.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OtExtensionTest {
  private static final byte[] SALT = Prg.from(new SeededRandom(9)).nextBytes(32);

  private static OtPair[] setUp(long seed) {
    Deque<byte[]> toFollower = new ArrayDeque<>();
    Deque<byte[]> toLeader = new ArrayDeque<>();
    OtSetup leader = new OtSetup(true, SALT, Prg.from(new SeededRandom(seed)), toFollower::add);
    OtSetup follower = new OtSetup(false, SALT, Prg.from(new SeededRandom(~seed)), toLeader::add);
    follower.receive(toFollower.remove());
    leader.receive(toLeader.remove());
    OtPair second = follower.receive(toFollower.remove()).orElseThrow();
    return new OtPair[] {leader.receive(toLeader.remove()).orElseThrow(), second};
  }

  @ParameterizedTest
  @CsvSource({"1,0", "0,1", "3,2", "511,3", "600,600"})
  void theReceiverGetsTheChosenMessageAndNotTheOther(int narrow, int wide) {
    OtPair[] pairs = setUp(narrow);
    for (int side = 0; side < 2; side++) {
      long[] choices = new Random(side).longs(narrow + wide).toArray();
      List<byte[]> messages = new ArrayList<>();
      Pads chosen = pairs[side].receiver().extend(SALT, choices, narrow, messages::add);
      OtSender.Messages both = pairs[1 - side].sender().extend(SALT, messages, narrow, wide);
      for (int w = 0; w < narrow; w++) {
        long zero = both.zero().bits()[w];
        long one = both.one().bits()[w];
        assertThat(chosen.bits()[w]).isEqualTo(zero & ~choices[w] | one & choices[w]);
        assertThat(zero).isNotEqualTo(one);
      }
      Set<Long> differences = new HashSet<>();
      for (int i = 0; i < 64 * wide; i++) {
        boolean choice = (choices[narrow + i / 64] >>> i & 1) == 1;
        assertThat(chosen.words()[i]).isEqualTo((choice ? both.one() : both.zero()).words()[i]);
        differences.add(both.zero().words()[i] ^ both.one().words()[i]);
      }
      assertThat(differences).hasSize(64 * wide);
    }
  }

  /** The plain twin: one bit and one AES block at a time, straight from the definitions. */
  @Test
  void theKernelsEqualTheirPlainTwin() throws Exception {
    byte[] seeds = Prg.from(new SeededRandom(1)).nextBytes(512 * 16);
    long[] choices = new Random(2).longs(515).toArray();
    List<byte[]> messages = new ArrayList<>();
    Pads pads = new OtReceiver(seeds).extend(SALT, choices, 513, messages::add);
    for (int word : new int[] {0, 1, 511, 512, 513, 514}) {
      byte[] counter =
          Words.toBytes(new long[] {Words.get(SALT, 16) + word / 2, Words.get(SALT, 24)});
      long[] rows = new long[128];
      for (int block = 0; block < 32; block++) {
        long total = 0;
        for (int leaf = 0; leaf < 16; leaf++) {
          long stream = Words.get(aes(seeds, (16 * block + leaf) * 16, counter), word % 2 * 8);
          total ^= stream;
          for (int bit = 0; bit < 4; bit++) {
            rows[4 * block + bit] ^= (leaf >> bit & 1) * stream;
          }
        }
        int at = 8 + 8 * (block * (word < 512 ? 512 : 3) + word % 512);
        assertThat(Words.get(messages.get(word / 512), at)).isEqualTo(total ^ choices[word]);
      }
      for (int lane = 0; lane < 64; lane++) {
        long[] column = new long[2];
        for (int row = 0; row < 128; row++) {
          column[row / 64] |= (rows[row] >>> lane & 1) << row;
        }
        long[] mixed = {column[0] ^ column[1], column[0]};
        byte[] key = SALT.clone();
        Words.put(key, 0, Words.get(key, 0) ^ (word - word % 512));
        long hash = Words.get(aes(key, 0, Words.toBytes(mixed)), 0) ^ mixed[0];
        if (word < 513) {
          assertThat(pads.bits()[word] >>> lane & 1).isEqualTo(hash >>> lane & 1);
        } else {
          assertThat(pads.words()[(word - 513) * 64 + lane]).isEqualTo(hash);
        }
      }
    }
  }

  @Test
  void thePuncturedSideLacksExactlyOneSeedOfEachBlock() {
    Prg prg = Prg.from(new SeededRandom(3));
    BitSet delta = BitSet.valueOf(prg.nextLongs(2));
    byte[][][] keys = new byte[128][][];
    byte[][] chosen = new byte[128][];
    Arrays.setAll(keys, i -> new byte[][] {prg.nextBytes(16), prg.nextBytes(16)});
    Arrays.setAll(chosen, i -> keys[i][delta.get(i) ? 1 : 0]);
    byte[] corrections = new byte[SeedTrees.CORRECTION_BYTES];
    byte[] salt = {1};
    long[] all = Words.fromBytes(SeedTrees.grow(salt, keys, corrections, prg));
    long[] known = Words.fromBytes(SeedTrees.puncture(salt, delta, chosen, corrections));
    assertThat(Words.fromBytes(SeedTrees.puncture(new byte[] {2}, delta, chosen, corrections)))
        .as("the seeds under another salt")
        .isNotEqualTo(known);
    for (int block = 0; block < 32; block++) {
      int hole = (int) (delta.toLongArray()[block / 16] >>> 4 * block & 15);
      assertThat(known).doesNotContain(all[2 * (16 * block + hole)]);
      for (int place = 1; place < 16; place++) {
        assertThat(known[2 * (16 * block + place)])
            .isEqualTo(all[2 * (16 * block + (place ^ hole))]);
      }
    }
  }

  @Test
  void aPointOffTheCurveIsRefused() {
    Prg prg = Prg.from(new SeededRandom(4));
    byte[] offer = new BaseOt.Sender(prg).offer();
    offer[40] ^= 1;
    assertThatThrownBy(() -> new BaseOt.Receiver(offer, new BitSet(), prg))
        .isInstanceOf(IllegalArgumentException.class);
  }

  private static byte[] aes(byte[] keys, int offset, byte[] block) throws Exception {
    Cipher cipher = Cipher.getInstance("AES/ECB/NoPadding");
    cipher.init(Cipher.DECRYPT_MODE, new SecretKeySpec(keys, offset, 16, "AES"));
    return cipher.doFinal(block);
  }
}
