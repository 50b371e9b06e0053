package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.store.internal.Disk;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The API's certificate and key. They are read again when renewed, with no restart. */
public final class HttpsKey {
  private static final Logger LOG = LoggerFactory.getLogger(HttpsKey.class);

  private final CommonSettings.Https files;
  private List<Long> stamp;
  private Loaded loaded;
  private String warned = "";

  private record Loaded(SslContext context, CertificateTerm term) {}

  /** Refuses files that cannot be served with an IllegalArgumentException. */
  public HttpsKey(CommonSettings.Https files) {
    this.files = files;
    stamp = stamp();
    loaded = load();
  }

  SslContext context() {
    return current().context();
  }

  /** Returns the term of the certificate that a caller would get now. */
  public CertificateTerm term() {
    return current().term();
  }

  /** Logs a certificate that is expired or about to be, once a day. */
  synchronized void warnOfExpiry() {
    Instant now = Instant.now();
    term()
        .warning(now)
        .ifPresent(
            warning -> {
              String today = warning + now.truncatedTo(ChronoUnit.DAYS);
              if (!today.equals(warned)) {
                warned = today;
                LOG.warn(warning);
              }
            });
  }

  private synchronized Loaded current() {
    List<Long> now = stamp();
    if (!now.equals(stamp)) {
      stamp = now;
      try {
        loaded = load();
        LOG.info("HTTPS now serves the new {}", files.certificate());
      } catch (IllegalArgumentException e) {
        LOG.warn("HTTPS keeps its old certificate: {}", e.getMessage());
      }
    }
    return loaded;
  }

  private List<Long> stamp() {
    return List.of(
        files.certificate().toFile().lastModified(), files.key().toFile().lastModified());
  }

  private Loaded load() {
    List<X509Certificate> chain = ApiTrust.certificates(files.certificate());
    PrivateKey key = privateKey(files.key());
    try {
      if (!fits(key, chain.get(0))) {
        throw new IllegalArgumentException(
            files.key() + " is not the key of the first certificate in " + files.certificate());
      }
      return new Loaded(
          SslContextBuilder.forServer(key, chain).protocols("TLSv1.3", "TLSv1.2").build(),
          new CertificateTerm(
              chain.get(0).getNotBefore().toInstant(), chain.get(0).getNotAfter().toInstant()));
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalArgumentException(
          "HTTPS cannot use "
              + files.key()
              + " with "
              + files.certificate()
              + ": "
              + e.getMessage(),
          e);
    }
  }

  private static PrivateKey privateKey(Path file) {
    String problem = file + " must hold a private key in PEM form, with no passphrase";
    try (PEMParser pem = new PEMParser(new StringReader(Disk.readPrivate(file)))) {
      for (Object one = pem.readObject(); one != null; one = pem.readObject()) {
        Object key = one instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : one;
        if (key instanceof PrivateKeyInfo info) {
          return new JcaPEMKeyConverter().getPrivateKey(info);
        }
      }
    } catch (IOException | IllegalStateException e) {
      throw new IllegalArgumentException(problem, e);
    }
    throw new IllegalArgumentException(problem);
  }

  private static boolean fits(PrivateKey key, X509Certificate certificate)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    byte[] probe = "antiphon https probe".getBytes(UTF_8);
    signature.initSign(key);
    signature.update(probe);
    byte[] signed = signature.sign();
    signature.initVerify(certificate);
    signature.update(probe);
    return signature.verify(signed);
  }
}
