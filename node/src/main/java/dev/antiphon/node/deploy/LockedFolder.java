package dev.antiphon.node.deploy;

import dev.antiphon.node.config.BuildInfo;
import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.StorageException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** A party's folder with its database open, and so locked. Closing it releases the lock. */
final class LockedFolder extends CheckedFolder implements AutoCloseable {
  /** Outlasts a status command that is reading the folder, or a predecessor that is stopping. */
  static final Duration LOCK_WAIT = Duration.ofSeconds(3);

  final Database database;

  LockedFolder(FolderLayout layout, CommonSettings settings, Duration lockWait) {
    super(layout, settings);
    database = Database.open(layout.database(), keys.identity().publicKey(), lockWait);
  }

  /** Describes the party. A store that fails shows as the problem. */
  Status status(
      boolean running,
      Set<PartyId> present,
      List<Status.BrokenLink> brokenLinks,
      Map<PartyId, String> versions,
      Function<Database, StoreFigures> read) {
    StoreFigures figures = StoreFigures.UNKNOWN;
    String problem;
    try {
      figures = read.apply(database);
      problem = database.problem().orElse(null);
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
        userVersions);
  }

  @Override
  public void close() {
    database.close();
  }
}
