package dev.antiphon.protocol.mpc.internal.active;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Words;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Random;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

/** The fast kernels against their definitions. */
class ActiveKernelsTest {
  private final Random random = new Random(1);
  private final byte[] salt = Words.toBytes(random.longs(4).toArray());

  @Test
  void randomSumsAddTheRowsThatTheCoinPicks() {
    int rows = 4500;
    long[][] columns = new long[5][];
    Arrays.setAll(columns, c -> random.longs(rows + 10).toArray());
    long[][] expected = new long[columns.length][RandomSums.COUNT];
    Prg stream = new Prg(salt);
    long[][] halves = {stream.nextLongs(rows), stream.nextLongs(rows)};
    for (int row = 0; row < rows; row++) {
      long[] subset = {halves[0][row], halves[1][row]};
      for (int k = 0; k < RandomSums.COUNT; k++) {
        for (int c = 0; c < columns.length; c++) {
          expected[c][k] ^= columns[c][row] * MacShares.bit(subset, k);
        }
      }
    }
    assertThat(RandomSums.of(columns, rows, salt)).isDeepEqualTo(expected);
  }

  @Test
  void theHashHasATweakForEachOt() throws GeneralSecurityException {
    int count = 600;
    long[] block = random.longs(2).toArray();
    long[] shift = random.longs(2).toArray();
    long[][] columns = new long[3][count + 5];
    Arrays.fill(columns[1], 5, count + 5, block[0] ^ shift[0]);
    Arrays.fill(columns[2], 5, count + 5, block[1] ^ shift[1]);
    long[][] blocks = new long[2][count];
    new TweakedHash(salt).add(new MacShares(null, columns, 5, count), 1, shift, blocks);

    Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
    aes.init(Cipher.DECRYPT_MODE, new SecretKeySpec(salt, 0, 16, "AES"));
    long[] inner = Words.fromBytes(aes.doFinal(Words.toBytes(block)));
    for (int i = 0; i < count; i++) {
      long[] outer =
          Words.fromBytes(aes.doFinal(Words.toBytes(new long[] {inner[0] ^ i, inner[1]})));
      assertThat(new long[] {blocks[0][i], blocks[1][i]})
          .containsExactly(outer[0] ^ inner[0], outer[1] ^ inner[1]);
    }
    assertThat(blocks[0]).doesNotHaveDuplicates();
  }
}
