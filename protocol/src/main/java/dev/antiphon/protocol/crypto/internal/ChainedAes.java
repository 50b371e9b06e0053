package dev.antiphon.protocol.crypto.internal;

import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The inverse of AES-128 on many blocks at once, by way of CBC decryption. The JDK pipelines that
 * on every processor with AES instructions, but ECB only with AVX-512 and VAES. Not thread-safe.
 */
public final class ChainedAes {
  private static final IvParameterSpec ZERO = new IvParameterSpec(new byte[Aes.BLOCK_BYTES]);

  private final Cipher cipher = Aes.instance("AES/CBC/NoPadding");

  public void rekey(byte[] keys, int offset) {
    try {
      cipher.init(
          Cipher.DECRYPT_MODE, new SecretKeySpec(keys, offset, Aes.BLOCK_BYTES, "AES"), ZERO);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES refused a key", e);
    }
  }

  /**
   * Sets each block of {@code out} to the decryption of that of {@code in}, XORed with the input
   * before it. Before the first is the last of the previous call, or zero after {@link #rekey}.
   */
  public void apply(byte[] in, int blocks, byte[] out) {
    Aes.apply(cipher, in, blocks * Aes.BLOCK_BYTES, out);
  }
}
