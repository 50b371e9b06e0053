package dev.antiphon.node.deploy;

import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.UnreachableException;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.FolderInUseException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.function.Function;

/** Finds out how the party of a folder is doing, whether or not it is running. */
public final class Inspector {
  private static final Duration STARTING = Duration.ofSeconds(30);
  private static final Duration LOCK_WAIT = Duration.ofMillis(200);

  private Inspector() {}

  /**
   * Asks a running party over HTTP, reads a stopped one's store, and gives one that is starting 30
   * seconds.
   *
   * @throws IllegalArgumentException if anything in the folder is wrong or damaged
   * @throws UnreachableException if the party holds its folder and does not answer
   */
  public static Status status(Path folder) {
    ApiClient client = ApiClient.of(folder);
    long began = System.nanoTime();
    while (true) {
      try {
        return client.status();
      } catch (UnreachableException silent) {
        try {
          return stopped(FolderLayout.of(folder));
        } catch (FolderInUseException starting) {
          if (System.nanoTime() - began > STARTING.toNanos()) {
            throw silent;
          }
        }
      }
    }
  }

  private static Status stopped(FolderLayout layout) {
    Function<Database, StoreFigures> figures =
        layout.isServer() ? StoreFigures::ofServer : userFigures(layout);
    try (LockedFolder locked = new LockedFolder(layout, layout.readCommon(), LOCK_WAIT)) {
      return locked.status(false, Set.of(), figures);
    }
  }

  private static Function<Database, StoreFigures> userFigures(FolderLayout layout) {
    BigDecimal budget = NodeSettings.read(layout.settings()).limits().budget().orElseThrow();
    return database -> StoreFigures.ofUser(database, budget);
  }
}
