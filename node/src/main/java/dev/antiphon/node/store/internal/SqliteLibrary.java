package dev.antiphon.node.store.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteJDBCLoader;

/**
 * Loads SQLite's native code, which its driver must first unpack into a folder. Left to itself the
 * driver tries only the temporary folder, and removes its copy only at a clean exit.
 */
final class SqliteLibrary {
  private static final String FOLDER = "org.sqlite.tmpdir";

  private static boolean loaded;

  private SqliteLibrary() {}

  /** Tries the temporary folder and then the party's, and leaves nothing in either. */
  static synchronized void load(Path partyFolder) {
    if (loaded) {
      return;
    }
    String chosen = System.getProperty(FOLDER);
    Path temporary = Path.of(chosen != null ? chosen : System.getProperty("java.io.tmpdir"));
    try {
      loaded = List.of(temporary, partyFolder).stream().anyMatch(SqliteLibrary::loadIn);
    } finally {
      if (chosen == null) {
        System.clearProperty(FOLDER);
      } else {
        System.setProperty(FOLDER, chosen);
      }
    }
    if (!loaded) {
      throw new IllegalArgumentException(
          ("SQLite's native code cannot be unpacked and run in %s or in %s; name a writable folder"
                  + " that is not mounted noexec, with -Djava.io.tmpdir=DIR in JAVA_OPTS")
              .formatted(temporary, partyFolder));
    }
  }

  private static boolean loadIn(Path parent) {
    try {
      Path folder = Files.createTempDirectory(parent, ".sqlite-");
      try {
        // The driver would log stack traces for a noexec mount.
        Path probe = Files.createFile(folder.resolve("probe"));
        if (!probe.toFile().setExecutable(true) || !Files.isExecutable(probe)) {
          return false;
        }
        System.setProperty(FOLDER, folder.toAbsolutePath().toString());
        return SQLiteJDBCLoader.initialize();
      } finally {
        remove(folder);
      }
    } catch (Exception e) {
      LoggerFactory.getLogger(SqliteLibrary.class).debug("cannot load SQLite in {}", parent, e);
      return false;
    }
  }

  /** A loaded library needs no file. Where the system disagrees, the driver removes it at exit. */
  private static void remove(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    }
  }
}
