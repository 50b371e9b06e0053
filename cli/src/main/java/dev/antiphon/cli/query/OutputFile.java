package dev.antiphon.cli.query;

import java.io.Closeable;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/** A file that replaces its target only once it is complete. Until then the target is untouched. */
final class OutputFile implements Closeable {
  private final Path target;
  private final Path written;
  private final Writer writer;

  private OutputFile(Path target, Path written, StandardOpenOption mode) throws IOException {
    this.target = target;
    this.written = written;
    writer = Files.newBufferedWriter(written, mode);
  }

  /** Opens the file now, so that a bad path is refused before any work. */
  static OutputFile open(Path path) {
    if (path.toString().equals("-") || Files.isDirectory(path)) {
      throw new IllegalArgumentException("'" + path + "' is not the name of a file");
    }
    try {
      if (!Files.exists(path)) {
        return beside(path.toAbsolutePath());
      }
      if (!Files.isRegularFile(path)) {
        // A pipe or a device has no contents to lose, and must not be replaced by a file.
        return new OutputFile(path, path, StandardOpenOption.WRITE);
      }
      if (!Files.isWritable(path)) {
        throw new AccessDeniedException(path.toString());
      }
      OutputFile file = beside(path.toRealPath());
      if (Files.getFileAttributeView(path, PosixFileAttributeView.class) != null) {
        Files.setPosixFilePermissions(file.written, Files.getPosixFilePermissions(path));
      }
      return file;
    } catch (NoSuchFileException e) {
      throw new IllegalArgumentException("the folder of " + path + " does not exist", e);
    } catch (AccessDeniedException e) {
      throw new IllegalArgumentException("permission to write " + path + " is denied", e);
    } catch (IOException e) {
      String reason = e instanceof FileSystemException file ? file.getReason() : e.getMessage();
      throw new IllegalArgumentException(path + " cannot be written: " + reason, e);
    }
  }

  private static OutputFile beside(Path target) throws IOException {
    Path part = target.resolveSibling(".antiphon-" + UUID.randomUUID() + ".part");
    // An interrupted run never reaches close.
    part.toFile().deleteOnExit();
    return new OutputFile(target, part, StandardOpenOption.CREATE_NEW);
  }

  Writer writer() {
    return writer;
  }

  void commit() throws IOException {
    writer.close();
    if (!written.equals(target)) {
      Files.move(written, target, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      writer.close();
    } finally {
      if (!written.equals(target)) {
        Files.deleteIfExists(written);
      }
    }
  }
}
