package dev.antiphon.node.deploy;

import dev.antiphon.node.config.internal.FolderLayout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/**
 * A file that names the process which is starting a party, from before it locks the folder until it
 * answers. It is only a hint for {@code status}, so no failure here stops a party.
 */
final class StartMarker {
  private StartMarker() {}

  static <T> T during(FolderLayout layout, Supplier<T> start) {
    Path file = file(layout);
    try {
      Files.writeString(file, Long.toString(ProcessHandle.current().pid()));
    } catch (IOException e) {
      LoggerFactory.getLogger(StartMarker.class).debug("cannot write {}", file, e);
    }
    try {
      return start.get();
    } finally {
      file.toFile().delete();
    }
  }

  /** A process that began after the file was written has only inherited a dead one's number. */
  static boolean isSet(FolderLayout layout) {
    try {
      Path file = file(layout);
      var written = Files.getLastModifiedTime(file).toInstant();
      return ProcessHandle.of(Long.parseLong(Files.readString(file)))
          .flatMap(process -> process.info().startInstant())
          .filter(began -> began.isBefore(written.plusSeconds(2)))
          .isPresent();
    } catch (IOException | NumberFormatException absent) {
      return false;
    }
  }

  static boolean exists(FolderLayout layout) {
    return Files.exists(file(layout));
  }

  private static Path file(FolderLayout layout) {
    return layout.folder().resolve("starting.pid");
  }
}
