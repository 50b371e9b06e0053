package dev.antiphon.node.cluster.internal;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** Trusts listed certificates, byte for byte, and nothing that they or anyone else have signed. */
final class PinnedTrust extends X509ExtendedTrustManager {
  private final Set<X509Certificate> trusted;
  private final Map<Endpoint, X509Certificate> owners;

  /** With any {@code owners}, an address is dialled only if its owner answers. */
  PinnedTrust(Set<X509Certificate> trusted, Map<Endpoint, X509Certificate> owners) {
    this.trusted = trusted;
    this.owners = owners;
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkListed(chain);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkListed(chain);
    Endpoint dialled = new Endpoint(engine.getPeerHost(), engine.getPeerPort());
    if (!owners.isEmpty() && !chain[0].equals(owners.get(dialled))) {
      throw new CertificateException("another member's certificate answered at " + dialled);
    }
  }

  private void checkListed(X509Certificate[] chain) throws CertificateException {
    if (chain.length != 1 || !trusted.contains(chain[0])) {
      throw new CertificateException("the peer's certificate is not in the roster");
    }
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return new X509Certificate[0];
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    throw enginesOnly();
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    throw enginesOnly();
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    throw enginesOnly();
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    throw enginesOnly();
  }

  private static CertificateException enginesOnly() {
    return new CertificateException("pins are checked only for an SSLEngine");
  }
}
