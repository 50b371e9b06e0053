package dev.antiphon.node.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.http.internal.ApiJson;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.node.store.internal.StoreBackup;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Writes a party's folder into one zip file, whether or not the party is running. The file has the
 * party's keys, so only its owner may read it. It has no data, no token and no key shares.
 */
public final class Backup {
  /** The names that a backup may have. Any other file of settings may be an included one. */
  static final Pattern NAMES =
      Pattern.compile(
          "(next-keys|keys|card|roster|switches)\\.json|(ledger|releases)\\.db|[^/\\\\:]+\\.conf");

  private static final String COPY = ".backup-";

  private Backup() {}

  /**
   * Deletes the copies that a crash has left, which may still hold key shares. It needs the
   * folder's lock.
   */
  static void deleteCopies(Path folder) {
    Stream.ofNullable(folder.toFile().listFiles((unused, name) -> name.startsWith(COPY)))
        .flatMap(Stream::of)
        .forEach(File::delete);
  }

  /** Returns the call that copies the database, which only its holder can read, beside it. */
  static Route route(LockedFolder folder) {
    return Route.own(
        "POST",
        "/v1/backup",
        call -> {
          String name = COPY + UUID.randomUUID() + ".db";
          StoreBackup.write(folder.database, folder.layout.folder().resolve(name));
          return Reply.ok(Map.of("file", name));
        });
  }

  /**
   * Writes a new file, all of it or none.
   *
   * @throws IllegalArgumentException if the file exists, or the folder is wrong or damaged
   */
  public static void write(Path folder, Path file) {
    if (Files.exists(file)) {
      throw new IllegalArgumentException(file + " exists; a backup never replaces a file");
    }
    FolderLayout layout = FolderLayout.of(folder);
    Path draft = file.resolveSibling("." + UUID.randomUUID() + ".tmp");
    List<Path> temporary = new ArrayList<>(List.of(draft));
    try (FolderApi api = FolderApi.of(folder)) {
      if (!Files.isDirectory(Disk.folderOf(file))) {
        throw new NoSuchFileException(file.toString());
      }
      Disk.createPrivate(draft, "");
      Path copy =
          folder.resolve(
              ApiJson.read(api.await("/v1/backup", "{}"), JsonNode.class).path("file").asText());
      temporary.add(copy);
      try (ZipOutputStream zip =
          new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(draft)))) {
        for (Map.Entry<String, Path> part : parts(layout, copy).entrySet()) {
          zip.putNextEntry(new ZipEntry(part.getKey()));
          Files.copy(part.getValue(), zip);
        }
      }
      Disk.move(draft, file);
    } catch (IOException e) {
      throw Disk.failure("write", file, e);
    } finally {
      temporary.forEach(one -> one.toFile().delete());
    }
  }

  private static Map<String, Path> parts(FolderLayout layout, Path database) throws IOException {
    Map<String, Path> parts = new TreeMap<>();
    try (Stream<Path> files = Files.list(layout.folder())) {
      files
          .filter(Files::isRegularFile)
          .forEach(one -> parts.put(String.valueOf(one.getFileName()), one));
    }
    parts.keySet().removeIf(name -> !NAMES.matcher(name).matches() || name.endsWith(".db"));
    parts.put(FolderLayout.ROSTER, layout.readCommon().roster());
    parts.put(String.valueOf(layout.database().getFileName()), database);
    return parts;
  }
}
