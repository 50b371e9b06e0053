package dev.antiphon.node.deploy;

import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.node.store.internal.StoreBackup;
import dev.antiphon.protocol.round.GaussianAccount;
import dev.antiphon.protocol.round.UserStore;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Makes a party's folder from a {@link Backup}. Nothing can tell what happened after the backup, so
 * whatever may have been taken back since is void, and a user's owner must say what was spent.
 */
public final class Restoration {
  /**
   * What a user had spent when its ledger was lost, in the figures of its status and its metrics.
   *
   * @param total the epsilon, with the whole of each Gaussian part that a charge had fixed
   * @param gaussianUsed for each Gaussian account by its number, what its charges had come to
   */
  public record Spending(BigDecimal total, Map<Integer, BigDecimal> gaussianUsed) {
    private static final int MAX_DIGITS = 80;

    /** Refuses a figure that is negative, or too long to be one. */
    public Spending {
      gaussianUsed = Map.copyOf(gaussianUsed);
      if (Stream.concat(Stream.of(total), gaussianUsed.values().stream())
          .anyMatch(
              one ->
                  one.signum() < 0
                      || one.precision() + Math.abs((long) one.scale()) > MAX_DIGITS)) {
        throw new IllegalArgumentException(
            "what was spent must be 0 or more, in at most " + MAX_DIGITS + " digits");
      }
    }
  }

  /**
   * What was restored.
   *
   * @param card the party's
   * @param time when the backup was made, as an ISO instant
   * @param kept the files of the backup that the folder had already, and keeps as they are
   */
  public record Restored(Card card, String time, List<String> kept) {}

  private Restoration() {}

  /**
   * Restores a party into a folder that has no database. The files that it has are newer, and stay.
   * A user comes back paused, and a server with no analyst's token.
   *
   * @param spending required for a user, and null for the server
   * @throws IllegalArgumentException if anything is wrong; the folder then has no database
   */
  public static Restored restore(Path backup, Path folder, @Nullable Spending spending) {
    for (boolean server : List.of(true, false)) {
      Path database = new FolderLayout(folder, server).database();
      // SQLite would play an old journal back into the new file.
      for (Path file : List.of(database, Path.of(database + "-journal"))) {
        if (Files.exists(file)) {
          throw new IllegalArgumentException(
              file
                  + " exists, and is never overwritten; if it is damaged, stop the party and move it away");
        }
      }
    }
    boolean isNew = !Files.exists(folder);
    Path stage = folder.resolve(".restore-" + UUID.randomUUID());
    Disk.createFolder(folder);
    Disk.createFolder(stage);
    try {
      return install(stage, unpack(backup, stage), folder, spending);
    } finally {
      Stream.ofNullable(stage.toFile().listFiles()).flatMap(Stream::of).forEach(File::delete);
      stage.toFile().delete();
      if (isNew) {
        // This removes only a folder that is still empty.
        folder.toFile().delete();
      }
    }
  }

  private static List<String> unpack(Path backup, Path stage) {
    try (ZipFile zip = new ZipFile(backup.toFile())) {
      List<String> names = zip.stream().map(ZipEntry::getName).toList();
      if (!names.containsAll(List.of("keys.json", FolderLayout.CARD))
          || !names.stream().allMatch(Backup.NAMES.asMatchPredicate())) {
        throw new ZipException();
      }
      for (String name : names) {
        ZipEntry entry = zip.getEntry(name);
        Path file = stage.resolve(name);
        Disk.createPrivate(file, "");
        try (CheckedInputStream in =
                new CheckedInputStream(zip.getInputStream(entry), new CRC32());
            OutputStream out = Files.newOutputStream(file)) {
          in.transferTo(out);
          if (in.getChecksum().getValue() != entry.getCrc()) {
            throw new ZipException();
          }
        }
      }
      return names;
    } catch (ZipException | EOFException e) {
      throw new IllegalArgumentException(
          backup + " is damaged, or is not a file that antiphon backup wrote", e);
    } catch (IOException e) {
      throw Disk.failure("read", backup, e);
    }
  }

  private static Restored install(
      Path stage, List<String> names, Path folder, @Nullable Spending spending) {
    FolderLayout staged = FolderLayout.of(stage);
    FolderLayout target = new FolderLayout(folder, staged.isServer());
    Card card = Card.read(stage);
    boolean hasKeys = Files.exists(target.keys());
    if (hasKeys) {
      Card own = Card.read(folder);
      if (own.role() != card.role() || !own.name().equals(card.name())) {
        throw new IllegalArgumentException(
            "the backup is of " + card + ", and the folder of " + own);
      }
    }
    byte[] owner = Keys.read(hasKeys ? target.keys() : staged.keys()).identity().publicKey();
    String time;
    try (StoreBackup store = new StoreBackup(staged.database())) {
      time = store.time();
      if (!staged.isServer()) {
        restoreLedger(
            store,
            owner,
            NodeSettings.read(
                Files.exists(target.settings()) ? target.settings() : staged.settings()),
            spending);
      } else if (spending == null) {
        store.restoreServer(owner);
      } else {
        throw new IllegalArgumentException("the backup is the server's, which spends nothing");
      }
    }
    if (Files.exists(staged.switches())) {
      // The owner may have withdrawn an acceptance since.
      RosterFile roster = RosterFile.read(stage.resolve(FolderLayout.ROSTER));
      Switches.read(staged)
          .under(roster.fingerprint())
          .accepting(roster.fingerprint(), roster)
          .write(staged);
    }
    List<String> kept = names.stream().filter(name -> Files.exists(folder.resolve(name))).toList();
    // Keys that waited at the time of the backup may have been taken up and replaced since.
    List<Path> left =
        hasKeys ? List.of(staged.database(), staged.nextKeys()) : List.of(staged.database());
    // In this order a crash leaves a folder into which the same backup can be restored again.
    names.stream()
        .filter(name -> !kept.contains(name) && !left.contains(stage.resolve(name)))
        .sorted(Comparator.comparing(name -> stage.resolve(name).equals(staged.keys())))
        .forEach(name -> Disk.move(stage.resolve(name), folder.resolve(name)));
    if (!Files.exists(target.token())) {
      target.createToken();
    }
    Disk.move(staged.database(), target.database());
    return new Restored(card, time, kept);
  }

  private static void restoreLedger(
      StoreBackup store, byte[] owner, NodeSettings settings, @Nullable Spending spending) {
    Map<Integer, GaussianAccount> accounts = new TreeMap<>();
    Optional.ofNullable(settings.limits().balance(UserStore.inMemory()).gaussian())
        .ifPresent(part -> accounts.put(part.number(), part));
    store.accounts().forEach(fixed -> accounts.put(fixed.number(), fixed));
    if (spending == null || !spending.gaussianUsed().keySet().equals(accounts.keySet())) {
      throw new IllegalArgumentException(
          "state what the node had spent when its ledger was lost, with --spent E%s; by the backup of %s it had spent %s, and if you cannot tell, state its whole budget"
              .formatted(
                  accounts.isEmpty()
                      ? " alone"
                      : accounts.keySet().stream()
                          .map(number -> " --gaussian-used " + number + "=E")
                          .collect(Collectors.joining()),
                  store.time(),
                  store.spent().toPlainString()));
    }
    Map<GaussianAccount, BigDecimal> used = new LinkedHashMap<>();
    accounts.forEach(
        (number, account) ->
            used.put(account, Objects.requireNonNull(spending.gaussianUsed().get(number))));
    store.restoreUser(owner, settings.limits().schema().person(), spending.total(), used);
  }
}
