package dev.antiphon.protocol.crypto.internal;

import dev.antiphon.common.internal.Sha256;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.UUID;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;

/** SHA-256 over a purpose and length-prefixed fields, so that no two uses can collide. */
public final class Transcript {
  private final MessageDigest sha = Sha256.start();

  public Transcript(String purpose) {

    add("antiphon 1 " + purpose);
  }

  public Transcript add(byte[] field) {
    return add(field, field.length);
  }

  /** Adds the first bytes of an array as a field. */
  public Transcript add(byte[] bytes, int length) {
    add(length);
    sha.update(bytes, 0, length);
    return this;
  }

  public Transcript add(String field) {
    return add(field.getBytes(StandardCharsets.UTF_8));
  }

  public Transcript add(UUID field) {
    return add(field.getMostSignificantBits()).add(field.getLeastSignificantBits());
  }

  public Transcript add(long field) {
    sha.update(ByteBuffer.allocate(Long.BYTES).putLong(field).array());
    return this;
  }

  public byte[] digest() {
    return sha.digest();
  }

  /** Returns HKDF-SHA-256 of the secret, with this transcript's digest as the info. */
  public byte[] deriveKey(byte[] secret, int length) {
    HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
    hkdf.init(new HKDFParameters(secret, null, digest()));
    byte[] key = new byte[length];
    hkdf.generateBytes(key, 0, length);
    return key;
  }
}
