package dev.antiphon.node.cluster.internal;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Trusts listed certificates, byte for byte, and nothing that they or anyone else have signed. */
final class PinnedTrust extends X509ExtendedTrustManager {
  private static final Logger LOG = LoggerFactory.getLogger(PinnedTrust.class);
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final Set<X509Certificate> trusted;
  private final Map<HostPort, X509Certificate> owners;
  private volatile long loggedAt = System.nanoTime() - QUIET_NANOS;

  /** With any {@code owners}, an address is dialled only if its owner answers. */
  PinnedTrust(Set<X509Certificate> trusted, Map<HostPort, X509Certificate> owners) {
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
    HostPort dialled = new HostPort(engine.getPeerHost(), engine.getPeerPort());
    if (!owners.isEmpty() && !chain[0].equals(owners.get(dialled))) {
      throw refusal("another member's certificate answered at " + dialled);
    }
  }

  private void checkListed(X509Certificate[] chain) throws CertificateException {
    if (chain.length != 1 || !trusted.contains(chain[0])) {
      throw refusal("the peer's certificate is not in the roster");
    }
  }

  /** Anyone can knock, so the log gets a line a minute at most. */
  private CertificateException refusal(String why) {
    long now = System.nanoTime();
    if (now - loggedAt >= QUIET_NANOS) {
      loggedAt = now;
      LOG.warn("refused a connection: {}", why);
    }
    return new CertificateException(why);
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
