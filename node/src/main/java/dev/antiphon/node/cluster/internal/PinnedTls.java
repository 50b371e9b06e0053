package dev.antiphon.node.cluster.internal;

import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import javax.net.ssl.TrustManager;
import org.apache.pekko.actor.setup.Setup;
import org.apache.pekko.remote.artery.tcp.SSLEngineProvider;
import org.apache.pekko.remote.artery.tcp.SSLEngineProviderSetup;
import scala.Option;

/**
 * Mutual TLS 1.3, for Artery and the relay, that trusts exactly a list of certificates, with no
 * authority.
 *
 * <p>Start the actor system with {@link #setup} and {@code pekko.remote.artery.transport =
 * tls-tcp}. Under any other transport Pekko ignores the set-up and speaks plaintext.
 */
public final class PinnedTls implements SSLEngineProvider {
  private static final String PROTOCOL = "TLSv1.3";
  private static final String CIPHER_SUITE = "TLS_AES_128_GCM_SHA256";

  private final SSLContext context;

  private PinnedTls(TlsKey own, PinnedTrust trust) {
    try {
      context = SSLContext.getInstance(PROTOCOL);
      context.init(new KeyManager[] {new SingleKeyManager(own)}, new TrustManager[] {trust}, null);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no TLS 1.3", e);
    }
  }

  /** Trusts these certificates at any address, for peers whose addresses are not known ahead. */
  public static PinnedTls trusting(TlsKey own, Collection<X509Certificate> peers) {
    return new PinnedTls(own, new PinnedTrust(Set.copyOf(peers), Map.of()));
  }

  /** Trusts these certificates, and sends to an address only if its own certificate answers. */
  public static PinnedTls trustingAt(TlsKey own, Map<HostPort, X509Certificate> peers) {
    return new PinnedTls(own, new PinnedTrust(Set.copyOf(peers.values()), Map.copyOf(peers)));
  }

  /** Returns the part of an {@code ActorSystemSetup} that installs this. */
  public Setup setup() {
    return SSLEngineProviderSetup.create(system -> this);
  }

  @Override
  public SSLEngine createServerSSLEngine(String hostname, int port) {
    SSLEngine engine = engine(hostname, port, false);
    engine.setNeedClientAuth(true);
    return engine;
  }

  @Override
  public SSLEngine createClientSSLEngine(String hostname, int port) {
    return engine(hostname, port, true);
  }

  /** Lets a handshake agree on this protocol. A caller that names none is still let in. */
  static void offer(SSLEngine engine, String protocol) {
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setApplicationProtocols(new String[] {protocol});
    engine.setSSLParameters(parameters);
  }

  private SSLEngine engine(String hostname, int port, boolean client) {
    SSLEngine engine = context.createSSLEngine(hostname, port);
    engine.setUseClientMode(client);
    engine.setEnabledProtocols(new String[] {PROTOCOL});
    engine.setEnabledCipherSuites(new String[] {CIPHER_SUITE});
    return engine;
  }

  // The pins are checked during the handshake, which leaves nothing to check after it.
  @Override
  public Option<Throwable> verifyClientSession(String hostname, SSLSession session) {
    return Option.empty();
  }

  @Override
  public Option<Throwable> verifyServerSession(String hostname, SSLSession session) {
    return Option.empty();
  }
}
