package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.round.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteOpenMode;

/**
 * One party's SQLite file, locked for as long as it is open, which is what keeps a second process
 * out of the folder. Only {@link #create} ever makes one, so no accident resets a budget.
 *
 * <p>It uses a rollback journal. A write-ahead log would sync less, but SQLite silently forgets the
 * transactions in a log that is lost or damaged.
 */
public final class Database implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Database.class);
  private static final int FORMAT = 1;

  /**
   * A ledger with a Gaussian account. An older release would not count that, and so must refuse it.
   */
  static final int WITH_ACCOUNTS = 2;

  private static final int APPLICATION_ID = 0x416e7469;
  private static final String META = "meta";
  private static final String OWNER = "owner";

  /** Stands for the owner in a backup, so that no release runs a party from one as it is. */
  private static final String BACKUP = "backup of ";

  interface Read<T> {
    T from(Records records) throws SQLException;
  }

  interface Write {
    void to(Records records) throws SQLException;
  }

  private final Path file;
  private final Connection connection;
  private final Records records;
  private String stamp;
  private volatile @Nullable String problem;

  private Database(Path file, Duration lockWait) throws SQLException {
    SqliteLibrary.load(Disk.folderOf(file));
    SQLiteConfig config = new SQLiteConfig();
    config.resetOpenMode(SQLiteOpenMode.CREATE);
    config.setGetGeneratedKeys(false);
    config.setBusyTimeout((int) lockWait.toMillis());
    this.file = file;
    connection = config.createConnection("jdbc:sqlite:" + file.toUri());
    records = new Records(connection);
    try {
      records.update("BEGIN EXCLUSIVE");
      records.update("PRAGMA locking_mode = EXCLUSIVE");
      records.update("COMMIT");
      records.update("PRAGMA journal_mode = TRUNCATE");
      records.update("PRAGMA synchronous = FULL");
      records.update("PRAGMA fullfsync = ON");
      records.update("PRAGMA secure_delete = ON");
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
    stamp = stamp();
  }

  /** Makes the empty file of the party with this public key. */
  public static void create(Path file, byte[] owner) {
    Disk.createPrivate(file, "");
    try (Database database = new Database(file, Duration.ZERO)) {
      database.write(
          records -> {
            records.update("PRAGMA application_id = " + APPLICATION_ID);
            records.update("PRAGMA user_version = " + FORMAT);
            records.createTables();
            records.put(META, OWNER, HexFormat.of().formatHex(owner));
          });
    } catch (SQLException | StorageException e) {
      throw new IllegalArgumentException("cannot create " + file + ": " + e.getMessage(), e);
    }
  }

  /** Locks and checks a file, and refuses one that is missing, damaged, in use or another's. */
  public static Database open(Path file, byte[] owner, Duration lockWait) {
    return open(file, List.of(owner), lockWait);
  }

  /** The same for a party that is replacing its keys, whose file may name either. */
  public static Database open(Path file, List<byte[]> owners, Duration lockWait) {
    List<String> names = owners.stream().map(HexFormat.of()::formatHex).toList();
    return open(file, lockWait, names::contains);
  }

  /** Opens a copy that {@link #markAsBackup} has marked. */
  static Database openBackup(Path file) {
    return open(file, Duration.ZERO, owner -> owner.startsWith(BACKUP));
  }

  private static Database open(Path file, Duration lockWait, Predicate<String> owner) {
    if (!Files.isRegularFile(file)) {
      throw lost(file, "is missing", null);
    }
    Disk.requirePrivate(file);
    try {
      Database database = new Database(file, lockWait);
      try {
        database.check(owner);
        return database;
      } catch (SQLException | RuntimeException e) {
        database.close();
        throw e;
      }
    } catch (SQLException e) {
      throw switch (code(e)) {
        case SQLITE_BUSY, SQLITE_LOCKED -> new FolderInUseException(file, e);
        case SQLITE_CORRUPT, SQLITE_NOTADB, SQLITE_ERROR -> lost(file, "is damaged", e);
        default -> new IllegalArgumentException(file + " " + describe(e), e);
      };
    }
  }

  private void check(Predicate<String> owner) throws SQLException {
    if (records.number("PRAGMA page_count") < 2) {
      throw lost(file, "is empty", null);
    }
    if (records.number("PRAGMA application_id") != APPLICATION_ID) {
      throw lost(file, "is damaged, or is not Antiphon's", null);
    }
    int format = (int) records.number("PRAGMA user_version");
    if (format != FORMAT) {
      VersionedJson.requireFormat(format, WITH_ACCOUNTS, "file " + file);
    }
    records.verify();
    String found = records.get(META, OWNER).orElse("");
    if (!owner.test(found)) {
      throw lost(
          file,
          found.startsWith(BACKUP)
              ? "is a backup, which only antiphon restore can bring into use"
              : "belongs to a party with other keys",
          null);
    }
  }

  /** Makes the file that of the party with this public key. */
  public void belongTo(byte[] owner) {
    String name = HexFormat.of().formatHex(owner);
    if (!owner().equals(name)) {
      write(records -> records.put(META, OWNER, name));
    }
  }

  /** Returns the public key of its party, in hex. */
  public String owner() {
    return read(records -> records.get(META, OWNER)).orElse("");
  }

  /** Copies the file as it is between two writes, and opens the copy. */
  synchronized Database copyTo(Path copy) {
    requireUntouched();
    Disk.createPrivate(copy, "");
    try {
      records.update("VACUUM INTO ?", copy.toAbsolutePath().toString());
    } catch (SQLException e) {
      // The party's own file is as sound as before, so this is not its problem.
      throw new StorageException("the copy of " + file.getFileName() + " " + describe(e), e);
    }
    return open(copy, Duration.ZERO, owner()::equals);
  }

  /** Marks a copy, and rebuilds it so that no deleted byte is left. It can then only be closed. */
  void markAsBackup() {
    write(records -> records.put(META, OWNER, BACKUP + Timestamps.now()));
    read(
        records -> {
          records.update("VACUUM");
          return true;
        });
  }

  /** Returns when a backup was made. */
  String backupTime() {
    return owner().substring(BACKUP.length());
  }

  private static IllegalArgumentException lost(Path file, String what, @Nullable Exception cause) {
    return new IllegalArgumentException(
        file + " " + what + "; a party never starts again from zero (see docs/failures.md)", cause);
  }

  synchronized <T> T read(Read<T> read) {
    try {
      requireUntouched();
      return read.from(records);
    } catch (SQLException e) {
      throw failed(describe(e), e);
    }
  }

  /** Does all of the write, on disk when this returns, or none of it. */
  synchronized void write(Write write) {
    requireUntouched();
    try {
      records.update("BEGIN");
      try {
        write.to(records);
        records.update("COMMIT");
      } catch (SQLException | RuntimeException e) {
        rollBack(e);
        throw e;
      }
      problem = null;
    } catch (SQLException e) {
      throw failed(describe(e), e);
    } finally {
      stamp = stamp();
    }
  }

  private void rollBack(Exception cause) {
    try {
      records.update("ROLLBACK");
    } catch (SQLException alreadyRolledBack) {
      cause.addSuppressed(alreadyRolledBack);
    }
  }

  // SQLite would go on writing to a file that has been deleted or replaced under it.
  private void requireUntouched() {
    if (!stamp.equals(stamp())) {
      throw failed("was removed, replaced or cut short while in use", null);
    }
  }

  private String stamp() {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return attributes.fileKey() + " " + attributes.size();
    } catch (IOException e) {
      return "gone";
    }
  }

  private StorageException failed(String what, @Nullable SQLException cause) {
    String message = file.getFileName() + " " + what;
    if (!message.equals(problem)) {
      LOG.error("{}; refusing whatever needs it", message);
    }
    problem = message;
    return new StorageException(message, cause);
  }

  private static String describe(SQLException e) {
    return switch (code(e)) {
      case SQLITE_FULL -> "cannot be written: the disk is full";
      case SQLITE_CORRUPT, SQLITE_NOTADB -> "is damaged";
      default -> "cannot be used: " + e.getMessage();
    };
  }

  private static SQLiteErrorCode code(SQLException e) {
    return SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xff);
  }

  /** Returns the latest failure, unless a write has succeeded since. */
  public Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  @Override
  public synchronized void close() {
    try {
      connection.close();
    } catch (SQLException e) {
      LOG.warn("{} {}", file, describe(e));
    }
  }
}
