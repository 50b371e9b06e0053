package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.ServerActor;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.ServerSettings;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.http.internal.FailedChecks;
import dev.antiphon.node.http.internal.ServerMetrics;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.ServerStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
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
  private final QueryGate gate;
  private final SqliteServerStore archive;

  private Server(RunningParty party, QueryGate gate, SqliteServerStore archive) {
    this.party = party;
    this.gate = gate;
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
      locked.requireAddress();
      SqliteServerStore archive = new SqliteServerStore(locked.database);
      ServerStore store = aroundStore.apply(archive);
      Roster roster = locked.roster.roster();
      FailedChecks failedChecks = new FailedChecks(roster.names(roster.users()));
      BiFunction<LockedFolder, Consumer<Outcome>, ServerMachine> machine =
          (current, outcomes) ->
              ServerMachine.builder(current.roster.roster(), current.keys.identity(), outcomes)
                  .store(store)
                  .timing(settings.common().timing())
                  .maxQueued(MAX_QUEUED)
                  .onFailedCheck(
                      user -> failedChecks.count(current.roster.roster().member(user).name()))
                  .log(LOG::info)
                  .build();
      // A commit that cannot be finished is refused here, where the caller hears of it.
      Objects.requireNonNull(machine.apply(locked, outcome -> {}));
      locked.settle();
      PendingQueries pending = new PendingQueries();
      RunningParty party =
          new RunningParty(
              locked,
              StoreFigures::ofServer,
              (current, router) -> {
                pending.onNewMachine();
                return ServerActor.create(outcomes -> machine.apply(current, outcomes), router);
              });
      failedChecks.addTo(party.metrics());
      ServerMetrics metrics = new ServerMetrics(party.metrics(), pending::count);
      QueryGate gate =
          new QueryGate(
              party,
              current ->
                  new QueryIntake(
                      current, party, archive, pending, metrics, settings.noiseAhead()));
      party.open(
          Stream.of(
                  ServerRoutes.of(gate, archive),
                  new RosterChange(gate).routes(),
                  List.of(Backup.route(locked)))
              .flatMap(List::stream)
              .toList(),
          archive.analysts()::holderOf);
      gate.intake().startPreparing();
      return new Server(party, gate, archive);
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
    return gate.pass(intake -> intake.submit(submission, ""));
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
    gate.hold(false);
    gate.intake().close();
  }
}
