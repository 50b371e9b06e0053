package dev.antiphon.protocol.party;

import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** A party as the others know it: a name and an Ed25519 public key. */
public final class Member {
  private static final int MAX_NAME_LENGTH = 64;

  private final String name;
  private final Ed25519PublicKeyParameters key;

  /** Refuses a name that is blank, over 64 characters or has control characters, or a bad key. */
  public Member(String name, byte[] publicKey) {
    if (name.isBlank()
        || name.length() > MAX_NAME_LENGTH
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "a party's name has 1 to " + MAX_NAME_LENGTH + " printable characters");
    }
    try {
      this.key = new Ed25519PublicKeyParameters(publicKey);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("the key of " + name + " is not an Ed25519 public key", e);
    }
    this.name = name;
  }

  /** Returns the name that releases and errors use. */
  public String name() {
    return name;
  }

  /** Returns the 32 bytes of the key. */
  public byte[] publicKey() {
    return key.getEncoded();
  }

  /** Returns whether this member signed the message. */
  public boolean verifies(byte[] message, byte[] signature) {
    return signature.length == Ed25519.SIGNATURE_SIZE
        && key.verify(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
  }

  @Override
  public String toString() {
    return name;
  }
}
