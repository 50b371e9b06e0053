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
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls of the HTTP API that need only a party's store, whether or not the party is
 * running: those on the log, approvals, pausing, analysts, rosters, backups and the list of
 * releases. It locks a stopped party's folder from its first call until it is closed.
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

  /** Takes any party's folder. */
  public static FolderApi of(Path folder) {
    return new FolderApi(FolderLayout.of(folder));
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
    return call(method, target, body, () -> client.call(method, target, body));
  }

  /** Makes a POST that takes long by its nature, and waits however long that is. */
  public String await(String target, String body) {
    return call("POST", target, body, () -> client.call("POST", target, body, Duration.ZERO));
  }

  private String call(String method, String target, String body, Supplier<String> overHttp) {
    long began = System.nanoTime();
    while (locked == null) {
      try {
        return overHttp.get();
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
    List<Route> own;
    if (layout.isServer()) {
      own = ArchiveRoutes.of(new SqliteServerStore(folder.database));
    } else {
      NodeSettings settings = NodeSettings.read(layout.settings());
      own =
          OwnerRoutes.of(
              new SqliteDataOwner(new SqliteUserStore(folder.database), settings::approvesEach),
              () -> Demands.of(settings, folder.roster, folder.database).inForce(folder.roster));
    }
    routes =
        Stream.of(
                own, new RosterChange(new Stopped(folder)).routes(), List.of(Backup.route(folder)))
            .flatMap(List::stream)
            .toList();
    return true;
  }

  /** A party that is not running has no network to leave, and no round that could move. */
  private static final class Stopped implements RosterChange.Host {
    private LockedFolder folder;

    Stopped(LockedFolder folder) {
      this.folder = folder;
    }

    @Override
    public LockedFolder folder() {
      return folder;
    }

    @Override
    public void change(UnaryOperator<LockedFolder> step, Consumer<LockedFolder> then) {
      folder = step.apply(folder);
      then.accept(folder);
    }

    @Override
    public boolean isRunning() {
      return false;
    }
  }

  @Override
  public void close() {
    if (locked != null) {
      locked.close();
    }
  }
}
