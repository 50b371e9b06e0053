package dev.antiphon.node.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** Which release of Antiphon this process runs. */
public final class BuildInfo {
  private static final String VERSION = read();

  private BuildInfo() {}

  /** Returns the version that the build gave it, such as {@code 0.3.0}. */
  public static String version() {
    return VERSION;
  }

  private static String read() {
    try (InputStream in = BuildInfo.class.getResourceAsStream("version.txt")) {
      Objects.requireNonNull(in, "version.txt is missing from the class path");
      return new String(in.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
