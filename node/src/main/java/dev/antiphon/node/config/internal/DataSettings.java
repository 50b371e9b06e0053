package dev.antiphon.node.config.internal;

import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.input.JdbcSource;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Reads where a node's rows are: {@code data}, and for a JDBC URL the {@code database} block. */
final class DataSettings {
  private static final List<String> KEYS =
      List.of("query", "user", "password-file", "password-env", "drivers");
  private static final String SQLITE = "jdbc:sqlite:";

  private DataSettings() {}

  /** Paths are relative to the configuration {@code file}. */
  static DataFile read(Section root, Path file, FileSettings settings) {
    Function<String, Path> path = file.toAbsolutePath()::resolveSibling;
    String data = root.text("data").orElseThrow(() -> root.missing("data"));
    Section database = root.section("database", KEYS);
    if (!data.startsWith("jdbc:")) {
      if (KEYS.stream().anyMatch(key -> database.text(key).isPresent())) {
        throw root.error("database", "needs a JDBC URL as data");
      }
      return DataFile.of(root.checked("data", () -> path.apply(data)), settings);
    }
    if (database.text("password-file").isPresent() && database.text("password-env").isPresent()) {
      throw database.error("password-env", "cannot go with password-file");
    }
    String query = database.text("query").orElseThrow(() -> database.missing("query"));
    JdbcSource source = root.checked("data", () -> JdbcSource.of(located(data, path), query));
    source = database.text("user").map(source::withUser).orElse(source);
    source = database.parsed("password-file", path).map(source::withPasswordFile).orElse(source);
    source = database.text("password-env").map(source::withPasswordVariable).orElse(source);
    source = database.parsed("drivers", path).map(source::withDrivers).orElse(source);
    return DataFile.of(source, settings);
  }

  private static String located(String url, Function<String, Path> path) {
    return url.matches(SQLITE + "(?!:|file:).+")
        ? SQLITE + path.apply(url.substring(SQLITE.length()))
        : url;
  }
}
