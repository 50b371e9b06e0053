package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.ServerActor;
import dev.antiphon.node.config.internal.Layout;
import dev.antiphon.node.config.internal.ServerSettings;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.store.internal.Archive;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.ServerStore;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The running server. It takes queries from this object and over HTTP, finishes the rounds that it
 * had committed, and stays up however many users are lost. It is thread-safe.
 */
public final class Server implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Server.class);
  private static final int MAX_QUEUED = 64;

  private final Host host;
  private final Desk desk;
  private final Archive archive;

  private Server(Host host, Desk desk, Archive archive) {
    this.host = host;
    this.desk = desk;
    this.archive = archive;
  }

  /**
   * Checks the folder and starts listening. It does not wait for users.
   *
   * @throws IllegalArgumentException if anything in the folder is wrong, damaged or in use
   */
  public static Server start(Path folder) {
    return start(folder, UnaryOperator.identity());
  }

  static Server start(Path folder, UnaryOperator<ServerStore> aroundStore) {
    Layout layout = Layout.of(folder).expecting(true);
    ServerSettings settings = ServerSettings.read(layout.settings());
    Installation installation = new Installation(layout, settings.common(), Installation.LOCK_WAIT);
    try {
      Archive archive = new Archive(installation.database);
      ServerStore store = aroundStore.apply(archive);
      Function<Consumer<Outcome>, ServerMachine> machine =
          outcomes ->
              ServerMachine.builder(
                      installation.roster.roster(), installation.keys.identity(), outcomes)
                  .store(store)
                  .timing(settings.common().timing())
                  .maxQueued(MAX_QUEUED)
                  .log(LOG::info)
                  .build();
      // A commit that cannot be finished is refused here, where the caller hears of it.
      Objects.requireNonNull(machine.apply(outcome -> {}));
      Askers askers = new Askers();
      Host host =
          new Host(
              installation,
              null,
              router -> {
                askers.onNewMachine();
                return ServerActor.create(machine, router);
              });
      Desk desk = new Desk(installation, host, archive, askers, settings.noiseAhead());
      host.open(ServerRoutes.of(desk, archive));
      return new Server(host, desk, archive);
    } catch (RuntimeException e) {
      installation.close();
      throw e;
    }
  }

  /**
   * Queues a round. The outcome is its release, its failure, or word that it is committed and waits
   * for holders; then submit it again later, or look its {@link #release} up.
   */
  public CompletionStage<Outcome> submit(Submission submission) {
    return desk.submit(submission);
  }

  /** Returns the stored release of a round. */
  public Optional<Release> release(String id) {
    return archive.release(id);
  }

  /** Returns how the server is doing, and which users are present. */
  public Status status() {
    return host.status();
  }

  /** Stops and unlocks the folder. Rounds that are not committed are forgotten. */
  @Override
  public void close() {
    host.close();
    desk.close();
  }
}
