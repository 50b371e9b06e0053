package dev.antiphon.node.config.internal;

import dev.antiphon.protocol.round.Request;
import java.nio.file.Path;
import java.util.List;

/**
 * The contents of {@code server.conf}.
 *
 * @param common what every party has
 * @param noiseAhead how many spare samples the contributors make for later queries
 */
public record ServerSettings(CommonSettings common, int noiseAhead) {
  private static final int NOISE_AHEAD = 63;

  /** Reads a file, and refuses a key or a value that it does not know. */
  public static ServerSettings read(Path file) {
    Section root = Section.load(file, CommonSettings.keysAnd("rounds"));
    Section rounds = root.section("rounds", List.of("noise-ahead"));
    return new ServerSettings(
        CommonSettings.readServer(root, file),
        rounds.whole("noise-ahead", 0, Request.MAX_AHEAD).orElse(NOISE_AHEAD));
  }
}
