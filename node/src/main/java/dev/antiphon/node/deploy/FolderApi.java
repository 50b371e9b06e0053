package dev.antiphon.node.deploy;

import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.UnreachableException;
import dev.antiphon.node.http.internal.ApiJson;
import dev.antiphon.node.http.internal.Call;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.store.internal.FolderInUseException;
import dev.antiphon.node.store.internal.SqliteDataOwner;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.node.store.internal.SqliteUserStore;
import java.net.ConnectException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls of the HTTP API that need only a party's store, whether or not the party is
 * running: those on the log, approvals, pausing, analysts and the list of releases. It locks a
 * stopped party's folder from its first call until it is closed.
 */
public final class FolderApi implements AutoCloseable {
  private static final Duration LOCK_WAIT = Duration.ofMillis(200);
  private static final long STARTING_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final FolderLayout layout;
  private final ApiClient client;
  private @Nullable LockedFolder locked;
  private List<Route> routes = List.of();

  private FolderApi(FolderLayout layout) {
    this.layout = layout;
    client = ApiClient.of(layout.folder());
  }

  /** Refuses a folder that is not a user's. */
  public static FolderApi ofUser(Path folder) {
    return new FolderApi(FolderLayout.of(folder).expecting(false));
  }

  /** Refuses a folder that is not the server's. */
  public static FolderApi ofServer(Path folder) {
    return new FolderApi(FolderLayout.of(folder).expecting(true));
  }

  /** As {@link ApiClient#call}. A party that is starting gets 30 seconds. */
  public String call(String method, String target, String body) {
    long began = System.nanoTime();
    while (locked == null) {
      try {
        return client.call(method, target, body);
      } catch (UnreachableException silent) {
        if (!(silent.getCause() instanceof ConnectException)
            || (!lock() && System.nanoTime() - began > STARTING_NANOS)) {
          throw silent;
        }
      }
    }
    URI uri = URI.create(target);
    Route route =
        routes.stream()
            .filter(one -> one.method().equals(method) && one.matches(uri.getPath()))
            .findFirst()
            .orElseThrow(
                () -> new IllegalStateException(target + " needs the party to be running"));
    return ApiJson.bodyOf(route.handler().apply(Call.of("", route, uri, body)).join());
  }

  private boolean lock() {
    LockedFolder folder;
    try {
      folder = new LockedFolder(layout, layout.readCommon(), LOCK_WAIT);
    } catch (FolderInUseException starting) {
      return false;
    }
    locked = folder;
    if (layout.isServer()) {
      routes = ArchiveRoutes.of(new SqliteServerStore(folder.database));
    } else {
      boolean manual = NodeSettings.read(layout.settings()).approvesEach();
      routes =
          OwnerRoutes.of(new SqliteDataOwner(new SqliteUserStore(folder.database), () -> manual));
    }
    return true;
  }

  @Override
  public void close() {
    if (locked != null) {
      locked.close();
    }
  }
}
