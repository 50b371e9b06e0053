package dev.antiphon.node.deploy;

import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.UnreachableException;
import dev.antiphon.node.store.internal.FolderInUseException;
import java.net.ConnectException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Finds out how the party of a folder is doing, whether or not it is running. */
public final class Inspector {
  private static final Duration ANSWER = Duration.ofSeconds(3);
  private static final Duration LOCK_WAIT = Duration.ofMillis(200);

  private Inspector() {}

  /**
   * Asks a running party over HTTP, for 3 seconds at most, or reads a stopped one's store.
   *
   * @throws IllegalArgumentException if anything in the folder is wrong or damaged
   * @throws UnreachableException if the party holds its folder and does not answer
   */
  public static Status status(Path folder) {
    ApiClient client = ApiClient.of(folder);
    FolderLayout layout = FolderLayout.of(folder);
    // Read first, or a party that comes up in between would be neither starting nor running.
    boolean starting = StartMarker.isSet(layout);
    try {
      return client.status(ANSWER);
    } catch (UnreachableException silent) {
      if (starting || StartMarker.isSet(layout)) {
        return starting(layout);
      }
      try {
        Status stopped = stopped(layout);
        return StartMarker.isSet(layout) ? starting(layout) : stopped;
      } catch (FolderInUseException held) {
        // A party in another container has a process number that means nothing here.
        if (silent.getCause() instanceof ConnectException && StartMarker.exists(layout)) {
          return starting(layout);
        }
        return afterWaiting(layout, silent);
      }
    }
  }

  /** Outwaits another status command, or a party that is stopping. */
  private static Status afterWaiting(FolderLayout layout, UnreachableException silent) {
    long began = System.nanoTime();
    while (silent.getCause() instanceof ConnectException
        && System.nanoTime() - began < ANSWER.toNanos()) {
      try {
        return stopped(layout);
      } catch (FolderInUseException held) {
        silent.addSuppressed(held);
      }
    }
    throw silent;
  }

  /**
   * Checks the folder, the name lookup, the proxy, TLS, the roster and each link, whether or not
   * the party is running. It takes part in no round.
   */
  public static List<Finding> diagnose(Path folder) {
    List<Finding> findings = new ArrayList<>();
    new Diagnosis(findings::add).run(folder);
    return List.copyOf(findings);
  }

  /**
   * Reads a user's data, and says what share of each column lies outside its policy's keys and
   * bounds. The answer depends on the cells, so it is for the owner's eyes alone.
   */
  public static List<Finding> checkCells(Path folder) {
    try {
      return Diagnosis.strayCells(
          NodeSettings.read(FolderLayout.of(folder).expecting(false).settings()));
    } catch (IllegalArgumentException e) {
      return List.of(
          new Finding(
              "Cells",
              Finding.Level.WARNING,
              "they are not checked against the keys and bounds: " + e.getMessage()));
    }
  }

  private static Status starting(FolderLayout layout) {
    CheckedFolder folder = new CheckedFolder(layout, layout.readCommon());
    List<String> absent = folder.roster.roster().names(folder.counterpartsBut(Set.of()));
    return new Status(
        folder.name(),
        folder.role(),
        false,
        null,
        folder.fingerprint(),
        List.of(),
        absent,
        0,
        0,
        null,
        true,
        false,
        List.of());
  }

  private static Status stopped(FolderLayout layout) {
    Function<LockedFolder, StoreFigures> figures =
        layout.isServer() ? StoreFigures::ofServer : userFigures(layout);
    try (LockedFolder locked = new LockedFolder(layout, layout.readCommon(), LOCK_WAIT)) {
      return locked.status(false, Set.of(), List.of(), Map.of(), Optional.empty(), figures);
    }
  }

  private static Function<LockedFolder, StoreFigures> userFigures(FolderLayout layout) {
    NodeSettings settings = NodeSettings.read(layout.settings());
    return folder ->
        StoreFigures.ofUser(folder, Demands.of(settings, folder.roster, folder.database));
  }
}
