package dev.antiphon.node.config.internal;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.HttpProxy;
import dev.antiphon.protocol.round.Timing;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The settings that the server and the users share.
 *
 * @param roster the roster's file
 * @param fingerprint what the roster's fingerprint must be, if it is pinned
 * @param advertised where the other parties dial this one, unless it only dials out
 * @param bind where it listens for them
 * @param proxy the proxy that the file names
 * @param proxyFromEnvironment whether the file leaves the proxy to {@code https_proxy}
 * @param http where it serves HTTP
 * @param https with what, if it serves HTTPS instead
 * @param timing how long it waits
 */
public record CommonSettings(
    Path roster,
    Optional<String> fingerprint,
    Optional<HostPort> advertised,
    Optional<HostPort> bind,
    Optional<HttpProxy> proxy,
    boolean proxyFromEnvironment,
    HostPort http,
    Optional<Https> https,
    Timing timing) {

  /** PEM files: a chain with the party's own certificate first, and its key. */
  public record Https(Path certificate, Path key) {}

  static List<String> keysAnd(String... more) {
    return Stream.concat(Stream.of("roster", "network", "http", "timing"), Stream.of(more))
        .toList();
  }

  /** Reads a user's settings. */
  static CommonSettings read(Section root, Path file) {
    return read(root, file, root.section("network", List.of("advertised", "bind", "proxy")));
  }

  static CommonSettings readServer(Section root, Path file) {
    Section network = root.section("network", List.of("advertised", "bind"));
    if (network.text("advertised").isEmpty()) {
      throw network.missing("advertised");
    }
    return read(root, file, network);
  }

  private static CommonSettings read(Section root, Path file, Section network) {
    Section roster = root.section("roster", List.of("file", "fingerprint"));
    Section http = root.section("http", List.of("bind", "certificate", "key"));
    Optional<HostPort> advertised = network.parsed("advertised", CommonSettings::dialable);
    Optional<HostPort> bind = network.parsed("bind", HostPort::parse);
    if (advertised.isEmpty() && bind.isPresent()) {
      throw network.error("bind", "needs network.advertised; a user with neither only dials out");
    }
    Optional<String> proxy = network.text("proxy");
    return new CommonSettings(
        roster
            .parsed("file", file::resolveSibling)
            .orElse(file.resolveSibling(FolderLayout.ROSTER)),
        roster.text("fingerprint"),
        advertised,
        bind.or(() -> advertised),
        proxy
            .filter(url -> !url.equals("none"))
            .map(url -> network.checked("proxy", () -> HttpProxy.parse(url))),
        // A party that listens reaches the others directly, whatever its shell has for the web.
        proxy.isEmpty() && advertised.isEmpty(),
        http.parsed("bind", HostPort::parse).orElseThrow(() -> http.missing("bind")),
        https(http, file),
        timing(root));
  }

  private static Optional<Https> https(Section http, Path file) {
    Optional<Path> certificate = http.parsed("certificate", file::resolveSibling);
    Optional<Path> key = http.parsed("key", file::resolveSibling);
    if (certificate.isPresent() != key.isPresent()) {
      throw http.missing(key.isEmpty() ? "key" : "certificate");
    }
    return certificate.map(chain -> new Https(chain, key.orElseThrow()));
  }

  /** Returns the proxy by which this party dials the server, if any. */
  public Optional<HttpProxy> proxyTo(HostPort server, Map<String, String> environment) {
    return proxyFromEnvironment ? HttpProxy.fromEnvironment(environment, server) : proxy;
  }

  /** Reads an address that other parties can dial. */
  public static HostPort dialable(String text) {
    HostPort endpoint = HostPort.parse(text);
    if (endpoint.isWildcard()) {
      throw new IllegalArgumentException(
          "the others cannot dial " + text + "; it belongs in network.bind");
    }
    return endpoint;
  }

  private static Timing timing(Section root) {
    Section timing = root.section("timing", List.of("resend", "answer", "silence", "attempt"));
    Timing standard = Timing.standard();
    var resend = timing.duration("resend").orElse(standard.resend());
    var answer = timing.duration("answer").orElse(standard.answer());
    var silence = timing.duration("silence").orElse(standard.silence());
    var attempt = timing.duration("attempt").orElse(standard.attempt());
    return root.checked("timing", () -> new Timing(resend, answer, silence, attempt));
  }
}
