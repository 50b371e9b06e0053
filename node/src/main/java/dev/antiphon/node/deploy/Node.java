package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.UserActor;
import dev.antiphon.node.config.internal.Layout;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.input.Table;
import dev.antiphon.node.store.internal.Ledger;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.UserMachine;
import dev.antiphon.protocol.round.UserStore;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A running user. It answers queries within its policy and budget until it is closed, and finds its
 * way back to the server by itself.
 */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final Host host;

  private Node(Host host) {
    this.host = host;
  }

  /**
   * Checks the folder and the data against the policy, and starts listening. It does not wait for
   * the server.
   *
   * @throws IllegalArgumentException if anything in the folder is wrong, damaged or in use
   */
  public static Node start(Path folder) {
    return start(folder, UnaryOperator.identity());
  }

  static Node start(Path folder, UnaryOperator<UserStore> aroundStore) {
    Layout layout = Layout.of(folder).expecting(false);
    NodeSettings settings = NodeSettings.read(layout.settings());
    Installation installation = new Installation(layout, settings.common(), Installation.LOCK_WAIT);
    try {
      Policy policy = settings.policy(installation.roster.collusion());
      UserMachine.Builder machine =
          UserMachine.builder(
                  installation.roster.roster(),
                  installation.keys.identity(),
                  Table.load(settings.data(), settings.columns()))
              .policy(policy)
              .store(aroundStore.apply(new Ledger(installation.database)))
              .timing(settings.common().timing())
              .log(LOG::info);
      Host host =
          new Host(
              installation,
              policy.budget().orElseThrow(),
              router -> UserActor.create(machine.build(), router));
      host.open(List.of());
      return new Node(host);
    } catch (RuntimeException e) {
      installation.close();
      throw e;
    }
  }

  /** Returns how the user is doing, with its budget. */
  public Status status() {
    return host.status();
  }

  /** Tells the server, stops, and unlocks the folder. A round under way goes on without it. */
  @Override
  public void close() {
    host.close();
  }
}
