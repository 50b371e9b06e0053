package dev.antiphon.node.cluster.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.Test;

class PinnedTlsTest {
  private static final TlsKey ANN = TlsKey.generate();
  private static final TlsKey BOB = TlsKey.generate();
  private static final TlsKey CAT = TlsKey.generate();
  private static final TlsKey OUTSIDER = TlsKey.generate();
  private static final Map<HostPort, X509Certificate> ROSTER =
      Map.of(
          new HostPort("ann", 1), ANN.certificate(),
          new HostPort("bob", 1), BOB.certificate(),
          new HostPort("cat", 1), CAT.certificate());

  @Test
  void membersAuthenticateEachOtherOverTls13() throws Exception {
    SSLEngine client = dialBob(ANN);
    SSLEngine server = listen(BOB);
    handshake(client, server);
    assertThat(client.getSession().getProtocol()).isEqualTo("TLSv1.3");
    assertThat(client.getSession().getPeerCertificates()).containsExactly(BOB.certificate());
    assertThat(server.getSession().getPeerCertificates()).containsExactly(ANN.certificate());
  }

  @Test
  void anOutsiderCanNeitherDialNorAnswer() {
    assertThatThrownBy(() -> handshake(dialBob(OUTSIDER), listen(BOB)))
        .hasMessageContaining("not in the roster");
    assertThatThrownBy(() -> handshake(dialBob(ANN), listen(OUTSIDER)))
        .hasMessageContaining("not in the roster");
  }

  @Test
  void aMemberCannotAnswerAtAnothersAddress() {
    assertThatThrownBy(() -> handshake(dialBob(ANN), listen(CAT)))
        .hasMessageContaining("another member's certificate answered at bob:1");
  }

  @Test
  void aClientWithoutACertificateIsRefused() throws Exception {
    SSLContext anonymous = SSLContext.getInstance("TLSv1.3");
    anonymous.init(
        null, new TrustManager[] {new PinnedTrust(Set.of(BOB.certificate()), Map.of())}, null);
    SSLEngine client = anonymous.createSSLEngine("bob", 1);
    client.setUseClientMode(true);
    assertThatThrownBy(() -> handshake(client, listen(BOB))).hasMessageContaining("Empty");
  }

  @Test
  void olderTlsIsRefused() {
    SSLEngine client = dialBob(ANN);
    client.setEnabledProtocols(new String[] {"TLSv1.2"});
    client.setEnabledCipherSuites(client.getSupportedCipherSuites());
    assertThatThrownBy(() -> handshake(client, listen(BOB))).hasMessageContaining("TLSv1.2");
  }

  @Test
  void peersWithoutFixedAddressesAreTrustedAnywhere() throws Exception {
    SSLEngine client =
        PinnedTls.trusting(ANN, List.of(CAT.certificate())).createClientSSLEngine("bob", 1);
    handshake(client, listen(CAT));
    assertThat(client.getSession().getPeerCertificates()).containsExactly(CAT.certificate());
  }

  @Test
  void aKeyIsRestoredOnlyWithItsOwnCertificate() {
    assertThat(TlsKey.of(ANN.encodedPrivateKey(), ANN.encodedCertificate()).certificate())
        .isEqualTo(ANN.certificate());
    assertThatThrownBy(() -> TlsKey.of(ANN.encodedPrivateKey(), BOB.encodedCertificate()))
        .hasMessageContaining("does not belong");
  }

  private static SSLEngine dialBob(TlsKey key) {
    return PinnedTls.trustingAt(key, ROSTER).createClientSSLEngine("bob", 1);
  }

  private static SSLEngine listen(TlsKey key) {
    return PinnedTls.trustingAt(key, ROSTER).createServerSSLEngine("0.0.0.0", 1);
  }

  private static void handshake(SSLEngine client, SSLEngine server) throws SSLException {
    ByteBuffer toServer = ByteBuffer.allocate(1 << 16);
    ByteBuffer toClient = ByteBuffer.allocate(1 << 16);
    for (int i = 0; i < 20; i++) {
      advance(client, toClient, toServer);
      advance(server, toServer, toClient);
    }
  }

  private static void advance(SSLEngine engine, ByteBuffer in, ByteBuffer out) throws SSLException {
    engine.wrap(ByteBuffer.allocate(0), out);
    engine.unwrap(in.flip(), ByteBuffer.allocate(1 << 16));
    in.compact();
    for (Runnable task; (task = engine.getDelegatedTask()) != null; ) {
      task.run();
    }
  }
}
