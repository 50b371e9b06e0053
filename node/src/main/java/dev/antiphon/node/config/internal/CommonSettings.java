package dev.antiphon.node.config.internal;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.protocol.round.Timing;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The settings that the server and the users share.
 *
 * @param roster the roster's file
 * @param fingerprint what the roster's fingerprint must be, if it is pinned
 * @param advertised where the other parties dial this one
 * @param bind where it listens for them
 * @param http where it serves HTTP
 * @param timing how long it waits
 */
public record CommonSettings(
    Path roster,
    Optional<String> fingerprint,
    HostPort advertised,
    HostPort bind,
    HostPort http,
    Timing timing) {

  static List<String> keysAnd(String... more) {
    return Stream.concat(Stream.of("roster", "network", "http", "timing"), Stream.of(more))
        .toList();
  }

  static CommonSettings read(Section root, Path file) {
    Section roster = root.section("roster", List.of("file", "fingerprint"));
    Section network = root.section("network", List.of("advertised", "bind"));
    Section http = root.section("http", List.of("bind"));
    HostPort advertised =
        network
            .parsed("advertised", CommonSettings::dialable)
            .orElseThrow(() -> network.missing("advertised"));
    return new CommonSettings(
        roster
            .parsed("file", file::resolveSibling)
            .orElse(file.resolveSibling(FolderLayout.ROSTER)),
        roster.text("fingerprint"),
        advertised,
        network.parsed("bind", HostPort::parse).orElse(advertised),
        http.parsed("bind", HostPort::parse).orElseThrow(() -> http.missing("bind")),
        timing(root));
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
