package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.UserActor;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.internal.FailedChecks;
import dev.antiphon.node.store.internal.SqliteDataOwner;
import dev.antiphon.node.store.internal.SqliteUserStore;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.UserMachine;
import dev.antiphon.protocol.round.UserStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A running user. It answers queries within its policy and budget until it is closed, and finds its
 * way back to the server by itself.
 */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  final RunningParty party;

  private Node(RunningParty party) {
    this.party = party;
  }

  /**
   * Checks the folder and the data against the policy, and starts connecting. It does not wait for
   * the server.
   *
   * @throws IllegalArgumentException if anything in the folder is wrong, damaged or in use
   */
  public static Node start(Path folder) {
    return StartMarker.during(
        FolderLayout.of(folder), () -> start(folder, UnaryOperator.identity()));
  }

  static Node start(Path folder, UnaryOperator<UserStore> aroundStore) {
    FolderLayout layout = FolderLayout.of(folder).expecting(false);
    NodeSettings settings = NodeSettings.read(layout.settings());
    LockedFolder locked = new LockedFolder(layout, settings.common(), LockedFolder.LOCK_WAIT);
    try {
      locked.requireAddress();
      SqliteUserStore store = new SqliteUserStore(locked.database);
      NodeData data = new NodeData(locked, settings, store);
      SqliteDataOwner owner =
          new SqliteDataOwner(store, () -> data.current().settings().approvesEach());
      UserStore ledger = aroundStore.apply(store);
      Timing timing = settings.common().timing();
      FailedChecks failedChecks = new FailedChecks(List.of(locked.name()));
      AtomicLong unchecked = new AtomicLong();
      AtomicLong overruns = new AtomicLong();
      Function<LockedFolder, UserMachine> machine =
          current ->
              UserActor.withClock(
                      UserMachine.builder(
                          current.roster.roster(), current.keys.identity(), data.current().table()))
                  .policy(data.current().policy())
                  .owner(owner)
                  .store(ledger)
                  .timing(timing)
                  .onFailedCheck(() -> failedChecks.count(current.name()))
                  .onUncheckedAttempt(unchecked::incrementAndGet)
                  .onOverrun(overruns::incrementAndGet)
                  .log(LOG::info)
                  .build();
      // Data beyond the policy's cap is refused here, where the caller hears of it.
      Objects.requireNonNull(machine.apply(locked));
      locked.settle();
      data.adopt(locked.roster);
      RunningParty party =
          new RunningParty(
              locked,
              current -> StoreFigures.ofUser(current, data.current().demands()),
              (current, router) -> UserActor.create(machine.apply(current), router));
      party.metrics().addUser(unchecked::get, overruns::get, owner::countAwaited);
      failedChecks.addTo(party.metrics());
      RosterFollower follower = new RosterFollower(party, data);
      party.open(
          Stream.of(
                  OwnerRoutes.of(
                      owner, () -> data.current().demands().inForce(party.folder().roster)),
                  follower.change.routes(),
                  List.of(data.route(party), Backup.route(locked)))
              .flatMap(List::stream)
              .toList());
      follower.start();
      return new Node(party);
    } catch (RuntimeException e) {
      locked.close();
      throw e;
    }
  }

  /** Returns how the user is doing, with its budget. */
  public Status status() {
    return party.status();
  }

  /** Tells the server, stops, and unlocks the folder. A round under way goes on without it. */
  @Override
  public void close() {
    party.close();
  }
}
