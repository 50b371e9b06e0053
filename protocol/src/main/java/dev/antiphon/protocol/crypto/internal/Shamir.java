package dev.antiphon.protocol.crypto.internal;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.util.BigIntegers;

/** Shamir sharing modulo 2^255 - 19. Holder {@code h}, from 0, gets the value at {@code h + 1}. */
public final class Shamir {
  public static final int SHARE_BYTES = 32;

  private static final BigInteger PRIME = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));

  /** A random polynomial's coefficients, the secret first. */
  private final BigInteger[] coefficients;

  /** Draws a secret that {@code threshold} shares reveal, and fewer say nothing of. */
  public Shamir(int threshold, Prg prg) {
    coefficients = new BigInteger[threshold];
    Arrays.setAll(coefficients, i -> prg.below(PRIME));
  }

  public byte[] secret() {
    return encode(coefficients[0]);
  }

  public byte[] share(int holder) {
    BigInteger x = BigInteger.valueOf(holder + 1L);
    BigInteger value = BigInteger.ZERO;
    for (int i = coefficients.length - 1; i >= 0; i--) {
      value = value.multiply(x).add(coefficients[i]).mod(PRIME);
    }
    return encode(value);
  }

  /** Returns many secrets, from each holder's shares of them all, one after another. */
  public static List<byte[]> combine(Map<Integer, byte[]> sharesByHolder, int secrets) {
    BigInteger[] sums = new BigInteger[secrets];
    Arrays.fill(sums, BigInteger.ZERO);
    sharesByHolder.forEach(
        (holder, shares) -> {
          BigInteger weight = weightAtZero(holder, sharesByHolder.keySet());
          for (int i = 0; i < secrets; i++) {
            BigInteger share = new BigInteger(1, shares, i * SHARE_BYTES, SHARE_BYTES);
            sums[i] = sums[i].add(share.multiply(weight));
          }
        });
    return Stream.of(sums).map(sum -> encode(sum.mod(PRIME))).toList();
  }

  private static BigInteger weightAtZero(int holder, Set<Integer> holders) {
    BigInteger above = BigInteger.ONE;
    BigInteger below = BigInteger.ONE;
    for (int other : holders) {
      if (other != holder) {
        above = above.multiply(BigInteger.valueOf(other + 1L)).mod(PRIME);
        below = below.multiply(BigInteger.valueOf((long) other - holder)).mod(PRIME);
      }
    }
    return above.multiply(below.modInverse(PRIME)).mod(PRIME);
  }

  private static byte[] encode(BigInteger value) {
    return BigIntegers.asUnsignedByteArray(SHARE_BYTES, value);
  }
}
