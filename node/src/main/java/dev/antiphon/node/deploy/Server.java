package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.ServerActor;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.ServerSettings;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.http.internal.FailedChecks;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.protocol.party.Roster;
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

  final RunningParty party;
  private final QueryIntake intake;
  private final SqliteServerStore archive;

  private Server(RunningParty party, QueryIntake intake, SqliteServerStore archive) {
    this.party = party;
    this.intake = intake;
    this.archive = archive;
  }

  /**
   * Checks the folder and starts listening. It does not wait for users.
   *
   * @throws IllegalArgumentException if anything in the folder is wrong, damaged or in use
   */
  public static Server start(Path folder) {
    return StartMarker.during(
        FolderLayout.of(folder), () -> start(folder, UnaryOperator.identity()));
  }

  static Server start(Path folder, UnaryOperator<ServerStore> aroundStore) {
    FolderLayout layout = FolderLayout.of(folder).expecting(true);
    ServerSettings settings = ServerSettings.read(layout.settings());
    LockedFolder locked = new LockedFolder(layout, settings.common(), LockedFolder.LOCK_WAIT);
    try {
      SqliteServerStore archive = new SqliteServerStore(locked.database);
      ServerStore store = aroundStore.apply(archive);
      Roster roster = locked.roster.roster();
      FailedChecks failedChecks = new FailedChecks(roster.names(roster.users()));
      Function<Consumer<Outcome>, ServerMachine> machine =
          outcomes ->
              ServerMachine.builder(roster, locked.keys.identity(), outcomes)
                  .store(store)
                  .timing(settings.common().timing())
                  .maxQueued(MAX_QUEUED)
                  .onFailedCheck(user -> failedChecks.count(roster.member(user).name()))
                  .log(LOG::info)
                  .build();
      // A commit that cannot be finished is refused here, where the caller hears of it.
      Objects.requireNonNull(machine.apply(outcome -> {}));
      PendingQueries pending = new PendingQueries();
      RunningParty party =
          new RunningParty(
              locked,
              StoreFigures::ofServer,
              router -> {
                pending.onNewMachine();
                return ServerActor.create(machine, router);
              });
      failedChecks.addTo(party.metrics());
      QueryIntake intake = new QueryIntake(locked, party, archive, pending, settings.noiseAhead());
      party.open(ServerRoutes.of(intake, archive), archive.analysts()::holderOf);
      intake.startPreparing();
      return new Server(party, intake, archive);
    } catch (RuntimeException e) {
      locked.close();
      throw e;
    }
  }

  /**
   * Queues a round. The outcome is its release, its failure, or word that it waits for holders or
   * for approval; then submit it again later, or look its {@link #release} up.
   */
  public CompletionStage<Outcome> submit(Submission submission) {
    return intake.submit(submission, "");
  }

  /** Returns the stored release of a round. */
  public Optional<Release> release(String id) {
    return archive.release(id);
  }

  /** Returns how the server is doing, and which users are present. */
  public Status status() {
    return party.status();
  }

  /** Stops and unlocks the folder. Rounds that are not committed are forgotten. */
  @Override
  public void close() {
    party.close();
    intake.close();
  }
}
