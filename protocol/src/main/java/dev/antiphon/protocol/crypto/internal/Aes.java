package dev.antiphon.protocol.crypto.internal;

import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's AES, which uses the processor's instructions, without its checked exceptions. */
public final class Aes {
  public static final int BLOCK_BYTES = 16;

  private Aes() {}

  static void apply(Cipher cipher, byte[] in, int length, byte[] out) {
    try {
      cipher.update(in, 0, length, out, 0);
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
