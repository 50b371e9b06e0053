package dev.antiphon.node.deploy;

import dev.antiphon.node.config.BuildInfo;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.Disk;
import dev.antiphon.node.store.internal.LedgerMemory;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.StorageException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** A party's folder with its database open, and so locked. Closing it releases the lock. */
final class LockedFolder extends CheckedFolder implements AutoCloseable {
  /** Outlasts a status command that is reading the folder, or a predecessor that is stopping. */
  static final Duration LOCK_WAIT = Duration.ofSeconds(3);

  final Database database;

  LockedFolder(FolderLayout layout, CommonSettings settings, Duration lockWait) {
    super(layout, settings);
    database =
        Database.open(
            layout.database(),
            allKeys.stream().map(one -> one.identity().publicKey()).toList(),
            lockWait);
    Backup.deleteCopies(layout.folder());
  }

  private LockedFolder(CheckedFolder folder, Database database) {
    super(folder);
    this.database = database;
  }

  /**
   * Puts the accepted roster in force, durably, and returns the folder that takes over the lock.
   */
  LockedFolder switchRoster() {
    LockedFolder next = new LockedFolder(underNext(), database);
    next.roster.write(next.settings.roster());
    return next;
  }

  /**
   * Brings the rest of the folder into line with its roster: it retires the one before, gives up
   * keys that are replaced, and tells a user's owner. Each step may be taken again after a crash.
   */
  void settle() {
    if (!switches.equals(Switches.read(layout))) {
      switches.write(layout);
    }
    seeKeys();
    database.belongTo(keys.identity().publicKey());
    seeKeys();
    List<Keys> onDisk = layout.readKeys();
    if (onDisk.size() > 1 && onDisk.get(0).tls().certificate().equals(keys.tls().certificate())) {
      Disk.move(layout.nextKeys(), layout.keys());
    }
    if (!layout.isServer()) {
      new LedgerMemory(database)
          .see("roster", roster.toJson(), before -> changes(RosterFile.fromJson(before), roster));
    }
  }

  /** It looks before a change too, since a ledger of an older release has seen no keys. */
  private void seeKeys() {
    if (!layout.isServer()) {
      String key = database.owner();
      new LedgerMemory(database)
          .see("keys", key, before -> List.of("the signing key: from " + before + " to " + key));
    }
  }

  /** Says how a roster differs from an earlier one, and then gives its fingerprint. */
  static List<String> changes(RosterFile before, RosterFile after) {
    return Stream.concat(
            after.changesFrom(before).stream(), Stream.of("fingerprint " + after.fingerprint()))
        .toList();
  }

  /** Describes the party. A store that fails shows as the problem, before any other trouble. */
  Status status(
      boolean running,
      Set<PartyId> present,
      List<Status.BrokenLink> brokenLinks,
      Map<PartyId, String> versions,
      Optional<String> trouble,
      Function<LockedFolder, StoreFigures> read) {
    StoreFigures figures = StoreFigures.UNKNOWN;
    String problem;
    try {
      figures = read.apply(this);
      problem = database.problem().or(() -> trouble).orElse(null);
    } catch (StorageException e) {
      problem = e.getMessage();
    }
    Map<String, String> userVersions = new HashMap<>();
    versions.forEach(
        (user, version) -> userVersions.put(roster.roster().member(user).name(), version));
    return new Status(
        name(),
        role(),
        running,
        problem,
        fingerprint(),
        roster.roster().names(present),
        roster.roster().names(counterpartsBut(present)),
        figures.rounds(),
        figures.openRounds(),
        figures.budget(),
        false,
        figures.paused(),
        brokenLinks,
        BuildInfo.version(),
        userVersions,
        figures.inForce(),
        nextRoster().orElse(null));
  }

  @Override
  public void close() {
    database.close();
  }
}
