package dev.antiphon.node.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.http.internal.Reply;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.function.Consumer;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Makes single HTTP calls to one party. Unlike java.net.http, it adds next to nothing to a
 * command's start-up.
 */
final class ApiLink {
  private static final int CONNECT_MILLIS = 5_000;

  final URI address;
  private final String token;
  private final Consumer<HttpsURLConnection> trust;
  private final boolean own;

  /**
   * With {@code own}, the party is the caller's: there is no proxy, and no certificate is too old.
   */
  ApiLink(URI address, String token, Consumer<HttpsURLConnection> trust, boolean own) {
    this.address = address;
    this.token = token;
    this.trust = trust;
    this.own = own;
  }

  ApiLink trusting(Consumer<HttpsURLConnection> other) {
    return new ApiLink(address, token, other, own);
  }

  /** Makes a GET, or with a body a POST. A limit of zero waits for ever. */
  Reply call(String target, @Nullable String body, Duration limit) throws IOException {
    return send(prepare(target, limit), body);
  }

  /** Returns a connection that has not been dialled yet. */
  HttpURLConnection prepare(String target, Duration limit) throws IOException {
    URL url = URI.create(address + target).toURL();
    HttpURLConnection connection =
        (HttpURLConnection) (own ? url.openConnection(Proxy.NO_PROXY) : url.openConnection());
    if (connection instanceof HttpsURLConnection secure) {
      trust.accept(secure);
    }
    int millis = (int) Math.min(limit.toMillis(), Integer.MAX_VALUE);
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(millis == 0 ? CONNECT_MILLIS : Math.min(CONNECT_MILLIS, millis));
    connection.setReadTimeout(millis);
    connection.setRequestProperty("Authorization", "Bearer " + token);
    connection.setRequestProperty("Content-Type", Reply.JSON);
    return connection;
  }

  /** What no retry mends is unchecked: a certificate, or a proxy's demand for a password. */
  Reply send(HttpURLConnection connection, @Nullable String body) throws IOException {
    connection.setDoOutput(body != null);
    dial(connection);
    if (body != null) {
      try (OutputStream out = connection.getOutputStream()) {
        out.write(body.getBytes(UTF_8));
      }
    }
    int code = connection.getResponseCode();
    if (code == HttpURLConnection.HTTP_PROXY_AUTH) {
      throw proxyRefusal();
    }
    try (InputStream in =
        code < HttpURLConnection.HTTP_BAD_REQUEST
            ? connection.getInputStream()
            : connection.getErrorStream()) {
      byte[] bytes = in == null ? new byte[0] : in.readAllBytes();
      if (bytes.length < connection.getContentLengthLong()) {
        throw new EOFException("the reply was cut short");
      }
      return Reply.json(code, new String(bytes, UTF_8));
    }
  }

  private void dial(HttpURLConnection connection) throws IOException {
    try {
      connection.connect();
      // The JDK never looks at the dates of a certificate that is trusted by itself.
      if (!own && connection instanceof HttpsURLConnection secure) {
        ((X509Certificate) secure.getServerCertificates()[0]).checkValidity();
      }
    } catch (CertificateException e) {
      connection.disconnect();
      throw distrust(e);
    } catch (SSLException e) {
      if (e.getCause() instanceof CertificateException cause) {
        throw distrust(cause);
      }
      throw e;
    } catch (IOException e) {
      if (String.valueOf(e.getMessage()).matches("(?s).*tunnel.*HTTP/1\\.. 407.*")) {
        throw proxyRefusal();
      }
      throw e;
    }
  }

  private IllegalArgumentException distrust(CertificateException fault) {
    String problem = "is not trusted: " + fault.getMessage();
    for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateExpiredException) {
        problem = "has expired (" + cause.getMessage() + "); ask its operator to renew it";
      }
    }
    return new IllegalArgumentException("the certificate of " + address + " " + problem, fault);
  }

  private UnreachableException proxyRefusal() {
    return new UnreachableException(
        "the proxy wants a password, or refuses the one given (HTTP 407)", null);
  }
}
