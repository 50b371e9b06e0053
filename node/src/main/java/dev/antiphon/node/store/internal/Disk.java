package dev.antiphon.node.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;

/** Small files, written durably. Every failure is one sentence that names the file. */
public final class Disk {
  private static final int MAX_BYTES = 16 << 20;
  private static final String PRIVATE = "rw-------";

  private Disk() {}

  /** Makes a folder that only its owner may enter, unless it exists. */
  public static void createFolder(Path folder) {
    try {
      Path parent = folder.toAbsolutePath().getParent();
      List<Path> missing = new ArrayList<>();
      for (Path up = parent; up != null && !Files.isDirectory(up); up = up.getParent()) {
        missing.add(0, up);
      }
      for (Path made : missing) {
        syncFolderOf(Files.createDirectories(made));
      }
      if (!Files.isDirectory(folder)) {
        Files.createDirectory(folder, mode(folder, "rwx------"));
        syncFolderOf(folder);
      }
    } catch (IOException e) {
      throw failure("create", folder, e);
    }
  }

  /** Writes a new file that has mode 0600 from its first moment. */
  public static void createPrivate(Path file, String text) {
    try {
      create(file, text, PRIVATE);
      syncFolderOf(file);
    } catch (IOException e) {
      throw failure("write", file, e);
    }
  }

  /** Gives an existing file mode 0600. */
  public static void makePrivate(Path file) throws IOException {
    if (isPosix(file)) {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(PRIVATE));
    }
  }

  /** Writes a file that anyone may read. A failure leaves an older version whole. */
  public static void replacePublic(Path file, String text) {
    replace(file, text, "rw-r--r--");
  }

  /** Writes a secret, so that a crash leaves all of it or none. */
  public static void replacePrivate(Path file, String text) {
    replace(file, text, PRIVATE);
  }

  /** Gives a file that is complete another name, in place of any file of that name. */
  public static void move(Path from, Path to) {
    try {
      try (FileChannel content = FileChannel.open(from, WRITE)) {
        content.force(true);
      }
      Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
      syncFolderOf(to);
    } catch (IOException e) {
      throw failure("write", to, e);
    }
  }

  private static void replace(Path file, String text, String mode) {
    Path draft = file.resolveSibling("." + UUID.randomUUID() + ".tmp");
    try {
      try {
        create(draft, text, mode);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        syncFolderOf(file);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw failure("write", file, e);
    }
  }

  /** Reads UTF-8 text, without the byte-order mark that some editors add. */
  public static String read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IllegalArgumentException(file + " is larger than 16 MiB");
      }
      String text = new String(bytes, UTF_8);
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (IOException e) {
      throw failure("read", file, e);
    }
  }

  /** Reads a secret, and refuses one that other accounts can get at. */
  public static String readPrivate(Path file) {
    requirePrivate(file);
    return read(file);
  }

  static void requirePrivate(Path file) {
    try {
      if (isPosix(file)
          && !PosixFilePermissions.toString(Files.getPosixFilePermissions(file))
              .endsWith("------")) {
        throw new IllegalArgumentException(
            file + " is open to other accounts; restrict it with chmod 600");
      }
    } catch (IOException e) {
      throw failure("read", file, e);
    }
  }

  /** Words a failure of the file system for the operator. */
  public static IllegalArgumentException failure(String verb, Path file, IOException cause) {
    String why = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      why = "no such file or folder";
    } else if (cause instanceof AccessDeniedException) {
      why = "permission denied";
    } else if (cause instanceof FileAlreadyExistsException) {
      why = "a file of that name exists";
    }
    return new IllegalArgumentException("cannot " + verb + " " + file + ": " + why, cause);
  }

  private static void create(Path file, String text, String mode) throws IOException {
    try (FileChannel out = FileChannel.open(file, Set.of(CREATE_NEW, WRITE), mode(file, mode))) {
      ByteBuffer bytes = UTF_8.encode(text);
      while (bytes.hasRemaining()) {
        out.write(bytes);
      }
      out.force(true);
    } catch (IOException e) {
      if (!(e instanceof FileSystemException)) {
        // The file was made, and could not be filled.
        Files.deleteIfExists(file);
      }
      throw e;
    }
  }

  public static Path folderOf(Path file) {
    return Objects.requireNonNull(file.toAbsolutePath().getParent());
  }

  /** A new name survives a power cut only once its folder is synced. */
  private static void syncFolderOf(Path file) throws IOException {
    if (isPosix(file) && Files.isReadable(folderOf(file))) {
      try (FileChannel folder = FileChannel.open(folderOf(file))) {
        folder.force(true);
      }
    }
  }

  private static FileAttribute<?>[] mode(Path file, String mode) {
    return isPosix(file)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }

  private static boolean isPosix(Path file) {
    return file.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
