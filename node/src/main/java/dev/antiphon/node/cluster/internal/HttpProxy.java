package dev.antiphon.node.cluster.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A proxy that takes {@code CONNECT}. Neither it nor its errors ever print the password. */
public record HttpProxy(HostPort address, @Nullable String user, String password) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)(?:http://|(?![a-z0-9]+://))(?:([^:]*)(?::(.*))?@)?([^@/]+?)(:[0-9]+)?/?");

  /** Reads {@code http://user:password@host:port}, in which all but the host may be left out. */
  public static HttpProxy parse(String url) {
    Matcher parts = FORM.matcher(url.strip());
    try {
      if (!parts.matches()) {
        throw new IllegalArgumentException();
      }
      // A party's address may have no underscore, but a proxy's may.
      String host = parts.group(3);
      int port =
          HostPort.parse(host.replace('_', 'x') + Objects.requireNonNullElse(parts.group(4), ":80"))
              .port();
      return new HttpProxy(
          new HostPort(host, port),
          parts.group(1) == null ? null : decode(parts.group(1)),
          parts.group(2) == null ? "" : decode(parts.group(2)));
    } catch (IllegalArgumentException mayQuoteThePassword) {
      throw new IllegalArgumentException(
          "a proxy is written http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, with %25 for a %");
    }
  }

  private static String decode(String text) {
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  /** Returns the proxy of {@code https_proxy}, unless loopback or {@code no_proxy} rules it out. */
  public static Optional<HttpProxy> fromEnvironment(Map<String, String> variables, HostPort to) {
    boolean exempt =
        to.namesLoopback()
            || variable(variables, "no_proxy").stream()
                .flatMap(Pattern.compile("[,\\s]+")::splitAsStream)
                .anyMatch(entry -> covers(entry.toLowerCase(Locale.ROOT), to));
    try {
      return exempt ? Optional.empty() : variable(variables, "https_proxy").map(HttpProxy::parse);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("https_proxy is wrong: " + e.getMessage(), e);
    }
  }

  private static Optional<String> variable(Map<String, String> variables, String name) {
    return Stream.of(name, name.toUpperCase(Locale.ROOT))
        .map(spelling -> variables.getOrDefault(spelling, ""))
        .filter(value -> !value.isBlank())
        .findFirst();
  }

  private static boolean covers(String entry, HostPort to) {
    if (entry.equals("*") || entry.equals(to.toString())) {
      return true;
    }
    byte[] address = NetUtil.createByteArrayFromIpAddressString(to.host());
    if (address != null) {
      return inNetwork(address, entry);
    }
    String domain = "." + entry.replaceAll("^\\*?\\.|\\.$", "");
    return ("." + to.host().replaceFirst("\\.$", "")).endsWith(domain)
        || ("." + to).endsWith(domain);
  }

  /**
   * Whether an entry is this address, or a network like 10.0.0.0/8 that holds it. No name is looked
   * up.
   */
  private static boolean inNetwork(byte[] address, String entry) {
    String[] parts = entry.split("/", 2);
    byte[] network = NetUtil.createByteArrayFromIpAddressString(parts[0]);
    if (network == null
        || network.length != address.length
        || (parts.length > 1 && !parts[1].matches("[0-9]{1,3}"))) {
      return false;
    }
    int spare = parts.length > 1 ? 8 * address.length - Integer.parseInt(parts[1]) : 0;
    return spare >= 0
        && new BigInteger(1, address).xor(new BigInteger(1, network)).bitLength() <= spare;
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
