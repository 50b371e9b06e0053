package dev.antiphon.node.config.internal;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.node.cluster.internal.TlsKey;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.protocol.party.Identity;
import java.nio.file.Path;
import java.security.SecureRandom;

/**
 * A party's secrets, neither of which prints.
 *
 * @param identity signs for the protocol
 * @param tls secures the connections
 */
public record Keys(Identity identity, TlsKey tls) {
  record Json(
      @JsonSetter(nulls = Nulls.FAIL) byte[] signingSecret,
      @JsonSetter(nulls = Nulls.FAIL) byte[] tlsSecret,
      @JsonSetter(nulls = Nulls.FAIL) byte[] certificate) {}

  public static Keys generate() {
    return new Keys(Identity.generate(new SecureRandom()), TlsKey.generate());
  }

  /** Reads a file that only its owner can. */
  public static Keys read(Path file) {
    return JsonFile.parse(
        file,
        Disk.readPrivate(file),
        Json.class,
        "key file",
        json ->
            new Keys(
                Identity.fromSecret(json.signingSecret()),
                TlsKey.of(json.tlsSecret(), json.certificate())));
  }

  /** Writes a new file with mode 0600. */
  public void write(Path file) {
    Disk.createPrivate(file, toText());
  }

  /** Returns the text of their file, which is secret. */
  public String toText() {
    return JsonFile.format(
        new Json(identity.exportSecret(), tls.encodedPrivateKey(), tls.encodedCertificate()));
  }
}
