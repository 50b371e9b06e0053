package dev.antiphon.node.cluster.internal;

import io.netty.channel.ConnectTimeoutException;
import io.netty.handler.proxy.ProxyConnectException;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import io.netty.handler.timeout.ReadTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Why an outgoing connection ended.
 *
 * @param stage the first stage that failed
 * @param advice one sentence with the cause, and what to change
 * @param wantsPassword whether a proxy refused the call for want of the right password
 */
public record CallFailure(Stage stage, String advice, boolean wantsPassword) {
  private static final Pattern PROXY_STATUS = Pattern.compile("status: (\\d{3})");

  /** The stages of a call, in their order. */
  public enum Stage {
    LOOKUP,
    PROXY,
    CONNECTION,
    TLS,
    ROSTER
  }

  CallFailure(Stage stage, String advice) {
    this(stage, advice, false);
  }

  /** Words the failure of the TCP connection, which goes to the proxy if there is one. */
  static CallFailure ofDialling(Throwable cause, Topology.Peer to, Optional<HttpProxy> proxy) {
    HostPort first = proxy.map(HttpProxy::address).orElse(to.address());
    if (cause instanceof UnknownHostException) {
      return new CallFailure(
          Stage.LOOKUP,
          "this machine cannot look up %s; check its name service, %s"
              .formatted(
                  first.host(),
                  proxy.isPresent() ? "and the proxy's name" : "or set network.proxy"));
    }
    boolean refused = String.valueOf(cause.getMessage()).contains("refused");
    String how =
        cause instanceof ConnectTimeoutException
            ? "does not answer"
            : refused ? "refuses connections" : "cannot be reached";
    if (proxy.isPresent()) {
      return new CallFailure(
          Stage.PROXY,
          "the proxy at %s %s; check network.proxy or https_proxy".formatted(first, how));
    }
    return new CallFailure(
        Stage.CONNECTION,
        "%s %s; %s"
            .formatted(
                to,
                how,
                refused
                    ? "start it, or check its network.bind"
                    : "let that port through the firewalls at both ends, or set network.proxy"));
  }

  /** Words a later end. The cause is null if the connection was simply closed. */
  static CallFailure ofConnection(
      @Nullable Throwable failure, Topology.Peer to, Optional<HttpProxy> proxy) {
    boolean tls = false;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String message = String.valueOf(cause.getMessage());
      if (cause instanceof ProxyConnectException) {
        return ofProxy(message, to, proxy.orElseThrow());
      } else if (cause instanceof CertificateException) {
        return new CallFailure(
            Stage.TLS,
            ("the certificate at %s is not that of %s; compare the rosters' fingerprints, and exempt"
                    + " that address from any inspection of TLS")
                .formatted(to.address(), to.name()));
      } else if (cause instanceof SSLException && message.matches(".*alert.*certificate.*")) {
        return new CallFailure(
            Stage.TLS, to + " does not know this party's card; give both the same roster");
      } else if (cause instanceof ReadTimeoutException
          || cause instanceof SslHandshakeTimeoutException) {
        return new CallFailure(Stage.CONNECTION, to + " is silent");
      }
      tls = cause instanceof SSLException;
    }
    return tls
        ? new CallFailure(
            Stage.TLS, "what answers for " + to + " does not speak Antiphon's TLS; check that port")
        : new CallFailure(Stage.CONNECTION, to + " closed the connection");
  }

  private static CallFailure ofProxy(String message, Topology.Peer to, HttpProxy proxy) {
    Matcher status = PROXY_STATUS.matcher(message);
    String code = status.find() ? status.group(1) : "";
    String what =
        switch (code) {
          case "" ->
              "gave no answer to CONNECT; check that it is an HTTP proxy, and can reach " + to;
          case "401", "407" ->
              proxy.user() == null
                  ? "wants a password; write it as http://USER:PASSWORD@" + proxy
                  : "refuses the user name or the password; it must take Basic authentication";
          case "403", "405" ->
              "forbids CONNECT to %s; ask for it to be allowed, or move the server to port 443"
                  .formatted(to.address());
          default -> "cannot reach %s (HTTP %s); check that it is running".formatted(to, code);
        };
    return new CallFailure(
        Stage.PROXY,
        "the proxy at " + proxy + " " + what,
        code.equals("401") || code.equals("407"));
  }
}
