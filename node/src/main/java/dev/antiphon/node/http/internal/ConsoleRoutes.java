package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;

/** The console's files and the API's description. They are the same for all, and need no token. */
public final class ConsoleRoutes {
  private static final String SCRIPT = "text/javascript; charset=utf-8";

  private ConsoleRoutes() {}

  public static List<Route> of(boolean server) {
    return List.of(
        file("/", "index.html", "text/html; charset=utf-8"),
        file("/console/style.css", "style.css", "text/css; charset=utf-8"),
        file("/console/icon.svg", "icon.svg", "image/svg+xml"),
        file("/console/page.js", "page.js", SCRIPT),
        file("/console/release.js", "release.js", SCRIPT),
        file("/console/figures.js", "figures.js", SCRIPT),
        file("/console/models.js", "models.js", SCRIPT),
        file("/console/main.js", server ? "server.js" : "node.js", SCRIPT),
        file("/openapi.json", "openapi.json", Reply.JSON));
  }

  private static Route file(String path, String name, String type) {
    return new Route("GET", path, none -> new Reply(200, type, read(name)).now());
  }

  private static String read(String name) {
    try (InputStream in = ConsoleRoutes.class.getResourceAsStream(name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
