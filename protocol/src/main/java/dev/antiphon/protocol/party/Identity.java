package dev.antiphon.protocol.party;

import java.security.SecureRandom;
import java.util.HexFormat;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** A party's long-term Ed25519 signing key. It never prints its secret. */
public final class Identity {
  private final Ed25519PrivateKeyParameters key;

  private Identity(Ed25519PrivateKeyParameters key) {
    this.key = key;
  }

  /** Makes a new identity. */
  public static Identity generate(SecureRandom random) {
    return new Identity(new Ed25519PrivateKeyParameters(random));
  }

  /** Restores an identity from {@link #exportSecret}. */
  public static Identity fromSecret(byte[] secret) {
    if (secret.length != Ed25519.SECRET_KEY_SIZE) {
      throw new IllegalArgumentException("an Ed25519 secret key has 32 bytes");
    }
    return new Identity(new Ed25519PrivateKeyParameters(secret));
  }

  /** Returns the 32 secret bytes, for the party's own storage. */
  public byte[] exportSecret() {
    return key.getEncoded();
  }

  /** Returns the 32 bytes that go into the roster. */
  public byte[] publicKey() {
    return key.generatePublicKey().getEncoded();
  }

  /** Signs a message, for {@link Member#verifies}. */
  public byte[] sign(byte[] message) {
    byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
    key.sign(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
    return signature;
  }

  @Override
  public String toString() {
    return "Identity[" + HexFormat.of().formatHex(publicKey()) + "]";
  }
}
