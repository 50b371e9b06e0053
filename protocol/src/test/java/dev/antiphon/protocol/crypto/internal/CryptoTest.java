package dev.antiphon.protocol.crypto.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.party.Identity;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class CryptoTest {
  private final Prg prg = Prg.from(new SeededRandom(1));

  @Test
  void anyThreeOfSixSharesGiveTheSecretAndNoTwoDo() {
    Shamir key = new Shamir(3, prg);
    for (int subset = 1; subset < 64; subset++) {
      Map<Integer, byte[]> shares = new TreeMap<>();
      BitSet.valueOf(new long[] {subset}).stream().forEach(h -> shares.put(h, key.share(h)));
      assertThat(Arrays.equals(Shamir.combine(shares, 1).get(0), key.secret()))
          .isEqualTo(shares.size() >= 3);
    }
  }

  /** 30,000 seeded draws; a plain remainder would put half of them in the lowest third. */
  @Test
  void boundedDrawsAreUniformWhereARemainderIsNot() {
    long bound = 3L << 61;
    LongSupplier exact = () -> prg.below(bound);
    LongSupplier planted = () -> (prg.nextLong() >>> 1) % bound;
    assertThat(lowThird(exact, bound)).isCloseTo(1 / 3.0, within(0.02));
    assertThat(lowThird(planted, bound)).isGreaterThan(0.45);
    assertThat(LongStream.generate(exact).limit(30_000).filter(x -> x % 3 == 0).count() / 30_000.0)
        .isCloseTo(1 / 3.0, within(0.02));
  }

  @Test
  void theStreamIsCounterModeHoweverItIsDrawn() throws GeneralSecurityException {
    byte[] seed = prg.nextBytes(Prg.SEED_BYTES);
    Prg stream = new Prg(seed);
    LongStream.Builder drawn = LongStream.builder();
    for (int count : new int[] {0, 5, 121, 128, 300, 1}) {
      drawn.add(stream.nextLong());
      LongStream.of(stream.nextLongs(count)).forEach(drawn);
    }
    long[] words = drawn.build().toArray();
    Cipher aes = Cipher.getInstance("AES/CTR/NoPadding");
    aes.init(
        Cipher.ENCRYPT_MODE, new SecretKeySpec(seed, "AES"), new IvParameterSpec(new byte[16]));
    assertThat(words).isEqualTo(Words.fromBytes(aes.doFinal(new byte[8 * words.length])));
  }

  @Test
  void secretsDoNotPrint() {
    Identity identity = Identity.generate(new SeededRandom(2));
    assertThat(identity.toString())
        .doesNotContain(HexFormat.of().formatHex(identity.exportSecret()));
    assertThat(Identity.fromSecret(identity.exportSecret()).publicKey())
        .isEqualTo(identity.publicKey());
  }

  private static double lowThird(LongSupplier draws, long bound) {
    return LongStream.generate(draws).limit(30_000).filter(x -> x < bound / 3).count() / 30_000.0;
  }
}
