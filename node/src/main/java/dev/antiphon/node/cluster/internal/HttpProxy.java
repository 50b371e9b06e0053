package dev.antiphon.node.cluster.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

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
      return new HttpProxy(
          HostPort.parse(parts.group(3) + Objects.requireNonNullElse(parts.group(4), ":80")),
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
    String domain = "." + entry.replaceFirst("^\\*?\\.", "");
    return entry.equals("*") || ("." + to.host()).endsWith(domain) || ("." + to).endsWith(domain);
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
