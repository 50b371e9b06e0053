package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.UserActor;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.input.Table;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.SqliteUserStore;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.StorageException;
import dev.antiphon.protocol.round.UserMachine;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's rows and policy, which a reload replaces together or not at all. */
final class NodeData {
  private static final Logger LOG = LoggerFactory.getLogger(NodeData.class);

  /** The actor may be evaluating a long circuit. */
  private static final Duration ACTOR_WAIT = Duration.ofHours(1);

  /** One snapshot. */
  record Loaded(Demands demands, Table table) {
    NodeSettings settings() {
      return demands.settings();
    }

    Policy policy() {
      return demands.policy();
    }
  }

  private final Path file;
  private final Database database;
  private final SqliteUserStore store;
  private RosterFile roster;
  private volatile Loaded loaded;

  /** Loads the rows that the settings name, which were read from the folder. */
  NodeData(LockedFolder folder, NodeSettings settings, SqliteUserStore store) {
    file = folder.layout.settings();
    database = folder.database;
    roster = folder.roster;
    this.store = store;
    loaded = snapshot(settings, Table.load(settings.data(), settings.columns()));
    requireLedgerFits(loaded.policy());
  }

  /** Works out what the same policy demands under a roster, and has the ledger remember that. */
  synchronized void adopt(RosterFile next) {
    roster = next;
    loaded = new Loaded(Demands.of(loaded.settings(), roster, database), loaded.table());
    loaded.demands().remember(database);
    // HOCON lets a later line override an earlier one, so the owner is shown what holds.
    LOG.info("limits: {}", loaded.demands().inWords(roster));
  }

  private void requireLedgerFits(Policy policy) {
    String conflict = policy.balance(store).conflict();
    if (conflict != null) {
      throw new IllegalArgumentException(
          "policy.gaussian-budget does not fit this node's ledger: "
              + conflict
              + " (see docs/configuration.md)");
    }
    store.requireUnit(policy.schema().person());
  }

  Loaded current() {
    return loaded;
  }

  /** Reads the configuration and the rows again, while the actor goes on with the old ones. */
  synchronized void reload(RunningParty party) {
    try {
      NodeSettings settings = NodeSettings.read(file);
      inActor(
          party,
          machine -> {
            machine.forgetReplacedRows();
            return "";
          });
      Loaded next =
          snapshot(settings, loaded.table().loadSuccessor(settings.data(), settings.columns()));
      String problem = inActor(party, machine -> install(next, machine));
      if (!problem.isEmpty()) {
        throw new IllegalArgumentException(problem);
      }
      LOG.info("reloaded; limits: {}", next.demands().inWords(roster));
    } catch (IllegalArgumentException e) {
      String message = "the old data and policy stay: " + e.getMessage();
      LOG.warn("{}", message);
      throw new IllegalArgumentException(message, e);
    }
  }

  private static String inActor(RunningParty party, Function<UserMachine, String> change) {
    return party.<String>ask(replyTo -> new UserActor.Change(change, replyTo), ACTOR_WAIT).join();
  }

  private Loaded snapshot(NodeSettings settings, Table table) {
    return new Loaded(
        Demands.of(settings, roster, database),
        table.sortedBy(settings.limits().schema().person()));
  }

  /** Runs in the actor, so that no charge comes between the check of the ledger and the change. */
  private String install(Loaded next, UserMachine machine) {
    try {
      machine.reload(
          next.table(),
          next.policy(),
          () -> {
            requireLedgerFits(next.policy());
            next.demands().remember(database);
          });
      loaded = next;
      return "";
    } catch (IllegalArgumentException | StorageException e) {
      return String.valueOf(e.getMessage());
    }
  }

  /** Returns the route, which loads on a thread of its own. Its reply has no row count. */
  Route route(RunningParty party) {
    return new Route(
        "POST",
        "/v1/reload",
        body ->
            CompletableFuture.supplyAsync(
                () -> answer(party), task -> new Thread(task, "antiphon-reload").start()));
  }

  private Reply answer(RunningParty party) {
    try {
      reload(party);
      return Reply.json(200, "{\"reloaded\":true}");
    } catch (IllegalArgumentException e) {
      return Reply.error(422, "invalid", String.valueOf(e.getMessage()));
    }
  }
}
