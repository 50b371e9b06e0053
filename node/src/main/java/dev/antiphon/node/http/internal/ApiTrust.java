package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.store.internal.Disk;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** Which certificates a client of the API believes. */
public final class ApiTrust {
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN [A-Z0-9 ]*CERTIFICATE-----[^-]*-----END [^-]*-----");

  private ApiTrust() {}

  /** Believes the authorities in a PEM file, in place of the system's, and checks the host name. */
  public static Consumer<HttpsURLConnection> authorities(Path file) {
    SSLSocketFactory sockets = trusting(certificates(file));
    return connection -> connection.setSSLSocketFactory(sockets);
  }

  /** Believes just a party's own certificate, which need not name its loopback address. */
  public static Consumer<HttpsURLConnection> pinned(Path file) {
    X509Certificate own = certificates(file).get(0);
    SSLSocketFactory sockets = trusting(List.of(own));
    return connection -> {
      connection.setSSLSocketFactory(sockets);
      connection.setHostnameVerifier((host, session) -> presents(session, own));
    };
  }

  static List<X509Certificate> certificates(Path file) {
    String problem = file + " must hold certificates in PEM form";
    try {
      // The file may hold a key too.
      String blocks =
          CERTIFICATE
              .matcher(Disk.read(file))
              .results()
              .map(MatchResult::group)
              .collect(Collectors.joining("\n"));
      List<X509Certificate> all =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(blocks.getBytes(UTF_8)))
              .stream()
              .map(X509Certificate.class::cast)
              .toList();
      if (all.isEmpty()) {
        throw new IllegalArgumentException(problem);
      }
      return all;
    } catch (CertificateException e) {
      throw new IllegalArgumentException(problem, e);
    }
  }

  private static boolean presents(SSLSession session, X509Certificate certificate) {
    try {
      return session.getPeerCertificates()[0].equals(certificate);
    } catch (SSLPeerUnverifiedException e) {
      return false;
    }
  }

  private static SSLSocketFactory trusting(List<X509Certificate> anchors) {
    try {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (X509Certificate anchor : anchors) {
        store.setCertificateEntry("anchor-" + store.size(), anchor);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context.getSocketFactory();
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException("this JVM has no TLS", e);
    }
  }
}
