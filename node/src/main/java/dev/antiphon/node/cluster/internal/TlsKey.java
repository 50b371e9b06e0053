package dev.antiphon.node.cluster.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.Date;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A private TLS key and its self-signed certificate, which peers pin. It never prints. */
public final class TlsKey {
  private static final String ALGORITHM = "Ed25519";

  // RFC 5280's date for "no expiry": a pin ends when it is taken off the list.
  private static final Instant NEVER = Instant.parse("9999-12-31T23:59:59Z");

  private final PrivateKey privateKey;
  private final X509Certificate certificate;

  private TlsKey(PrivateKey privateKey, X509Certificate certificate) {
    this.privateKey = privateKey;
    this.certificate = certificate;
  }

  /** Makes a fresh key. */
  public static TlsKey generate() {
    try {
      KeyPair pair = KeyPairGenerator.getInstance(ALGORITHM).generateKeyPair();
      X500Name name = new X500Name("CN=antiphon");
      byte[] encoded =
          new JcaX509v3CertificateBuilder(
                  name,
                  new BigInteger(127, new SecureRandom()).add(BigInteger.ONE),
                  Date.from(Instant.EPOCH),
                  Date.from(NEVER),
                  name,
                  pair.getPublic())
              .build(new JcaContentSignerBuilder(ALGORITHM).build(pair.getPrivate()))
              .getEncoded();
      return new TlsKey(pair.getPrivate(), parseCertificate(encoded));
    } catch (GeneralSecurityException | OperatorCreationException | IOException e) {
      throw new IllegalStateException("this Java cannot make an Ed25519 certificate", e);
    }
  }

  /** Restores a key from {@link #encodedPrivateKey} and {@link #encodedCertificate}. */
  public static TlsKey of(byte[] encodedPrivateKey, byte[] encodedCertificate) {
    X509Certificate certificate = parseCertificate(encodedCertificate);
    try {
      PrivateKey key =
          KeyFactory.getInstance(ALGORITHM)
              .generatePrivate(new PKCS8EncodedKeySpec(encodedPrivateKey));
      Signature signature = Signature.getInstance(ALGORITHM);
      signature.initSign(key);
      signature.update(encodedCertificate);
      byte[] proof = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      signature.update(encodedCertificate);
      if (!signature.verify(proof)) {
        throw new IllegalArgumentException("the TLS key does not belong to its certificate");
      }
      return new TlsKey(key, certificate);
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("the TLS key is damaged", e);
    }
  }

  /** Reads a DER certificate. */
  public static X509Certificate parseCertificate(byte[] encoded) {
    try {
      return (X509Certificate)
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(encoded));
    } catch (CertificateException e) {
      throw new IllegalArgumentException("the TLS certificate is damaged", e);
    }
  }

  public X509Certificate certificate() {
    return certificate;
  }

  /** Returns the certificate as DER. */
  public byte[] encodedCertificate() {
    try {
      return certificate.getEncoded();
    } catch (CertificateException e) {
      throw new IllegalStateException("a parsed certificate has no encoding", e);
    }
  }

  /** Returns the secret as PKCS #8. */
  public byte[] encodedPrivateKey() {
    return privateKey.getEncoded();
  }

  PrivateKey privateKey() {
    return privateKey;
  }
}
