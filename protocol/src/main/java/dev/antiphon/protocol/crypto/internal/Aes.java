package dev.antiphon.protocol.crypto.internal;

import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's AES, which uses the processor's instructions, without its checked exceptions. */
public final class Aes {
  public static final int BLOCK_BYTES = 16;

  private Aes() {}

  /** Returns the bare block cipher, to be keyed by {@link #rekey}. */
  public static Cipher blockCipher() {
    return instance("AES/ECB/NoPadding");
  }

  public static void rekey(Cipher blockCipher, byte[] keys, int offset) {
    try {
      blockCipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(keys, offset, BLOCK_BYTES, "AES"));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES refused a key", e);
    }
  }

  public static void apply(Cipher cipher, byte[] in, int length, byte[] out, int outOffset) {
    try {
      cipher.update(in, 0, length, out, outOffset);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES refused a buffer", e);
    }
  }

  static Cipher counterMode(byte[] key) {
    Cipher cipher = instance("AES/CTR/NoPadding");
    try {
      cipher.init(
          Cipher.ENCRYPT_MODE,
          new SecretKeySpec(key, "AES"),
          new IvParameterSpec(new byte[BLOCK_BYTES]));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES refused a key", e);
    }
    return cipher;
  }

  static Cipher instance(String transformation) {
    try {
      return Cipher.getInstance(transformation);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime has no " + transformation, e);
    }
  }
}
