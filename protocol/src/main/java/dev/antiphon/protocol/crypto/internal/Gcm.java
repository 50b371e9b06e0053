package dev.antiphon.protocol.crypto.internal;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** AES-256-GCM with counter nonces. The caller never repeats a nonce under one key. */
public final class Gcm {
  public static final int KEY_BYTES = 32;
  public static final int TAG_BYTES = 16;

  private static final int NONCE_BYTES = 12;
  private static final int BULK_BYTES = 16 * 1024;
  private static final int COLD_BYTES = 1 << 20;
  private static final int WARM_UP_CALLS = 12_000;
  private static final AtomicLong BULK_SO_FAR = new AtomicLong();

  private final Cipher cipher = Aes.instance("AES/GCM/NoPadding");

  /** Encrypts into {@code sealed}, after its first {@code clear} bytes, which it authenticates. */
  public void seal(
      byte[] key, long nonce, byte[] plain, int offset, int length, byte[] sealed, int clear) {
    noteBulk(length);
    try {
      start(Cipher.ENCRYPT_MODE, key, nonce, sealed, clear);
      cipher.doFinal(plain, offset, length, sealed, clear);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM could not encrypt", e);
    }
  }

  /** Returns what {@link #seal} encrypted, or null if anything was changed. */
  public byte @Nullable [] open(byte[] key, long nonce, byte[] sealed, int clear) {
    if (sealed.length < clear + TAG_BYTES) {
      return null;
    }
    noteBulk(sealed.length);
    byte[] plain = new byte[sealed.length - clear - TAG_BYTES];
    try {
      start(Cipher.DECRYPT_MODE, key, nonce, sealed, clear);
      cipher.doFinal(sealed, clear, sealed.length - clear, plain, 0);
      return plain;
    } catch (AEADBadTagException e) {
      return null;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM could not decrypt", e);
    }
  }

  private void start(int mode, byte[] key, long nonce, byte[] sealed, int clear)
      throws GeneralSecurityException {
    byte[] iv = ByteBuffer.allocate(NONCE_BYTES).putLong(nonce).array();
    cipher.init(mode, new SecretKeySpec(key, "AES"), new GCMParameterSpec(8 * TAG_BYTES, iv));
    cipher.updateAAD(sealed, 0, clear);
  }

  /**
   * The JVM uses the processor's AES and carry-less multiplication only after thousands of calls,
   * whatever their size, and is some 50 times slower until then. So the first megabyte of bulk data
   * triggers that many small calls, once.
   */
  private static void noteBulk(int length) {
    if (length < BULK_BYTES || BULK_SO_FAR.get() >= COLD_BYTES) {
      return;
    }
    long before = BULK_SO_FAR.getAndAdd(length);
    if (before < COLD_BYTES && before + length >= COLD_BYTES) {
      Gcm gcm = new Gcm();
      byte[] zeros = new byte[KEY_BYTES];
      byte[] sealed = new byte[zeros.length + TAG_BYTES];
      for (int call = 0; call < WARM_UP_CALLS; call++) {
        gcm.seal(zeros, call, zeros, 0, zeros.length, sealed, 0);
        Objects.requireNonNull(gcm.open(zeros, call, sealed, 0));
      }
    }
  }
}
