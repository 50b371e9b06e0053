package dev.antiphon.node.deploy;

import dev.antiphon.node.cluster.internal.CallFailure;
import dev.antiphon.node.cluster.internal.LinkCheck;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has a node follow the server to the roster that its owner has accepted. While the node has no
 * connection, it calls the server of that roster, and switches once that one has proved its keys
 * and named the same fingerprint.
 */
final class RosterFollower implements RosterChange.Host {
  private static final Logger LOG = LoggerFactory.getLogger(RosterFollower.class);
  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LAST_PAUSE_MILLIS = 2000;
  private static final long PASSWORD_PAUSE_MILLIS = 600_000;

  final RosterChange change = new RosterChange(this);
  private final RunningParty party;
  private final NodeData data;
  private final Thread thread = new Thread(this::run, "antiphon-follower");
  private String logged = "";

  RosterFollower(RunningParty party, NodeData data) {
    this.party = party;
    this.data = data;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  private void run() {
    long pause = FIRST_PAUSE_MILLIS;
    while (!party.isClosed()) {
      // A proxy that has refused a password must not get it again from here.
      boolean due =
          folder().nextRoster().isPresent()
              && party.relayFailure().filter(failure -> !failure.wantsPassword()).isPresent();
      pause = due ? Math.min(LAST_PAUSE_MILLIS, 2 * pause) : FIRST_PAUSE_MILLIS;
      if (due && call().filter(CallFailure::wantsPassword).isPresent()) {
        pause = PASSWORD_PAUSE_MILLIS;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(pause));
    }
  }

  /** Calls the next roster's server, and returns why it is not there, if that is known. */
  private Optional<CallFailure> call() {
    try {
      CheckedFolder next = folder().underNext();
      Optional<CallFailure> failure;
      try (LinkCheck check = new LinkCheck(next.network())) {
        failure = check.relay();
      }
      if (failure.isEmpty()) {
        change.follow(next.fingerprint());
      }
      return failure;
    } catch (RuntimeException e) {
      String why = String.valueOf(e.getMessage());
      if (!party.isClosed() && !why.equals(logged)) {
        logged = why;
        LOG.warn("cannot follow to the next roster: {}", why);
      }
      return Optional.empty();
    }
  }

  @Override
  public LockedFolder folder() {
    return party.folder();
  }

  @Override
  public void change(UnaryOperator<LockedFolder> step, Consumer<LockedFolder> then) {
    party.reopen(
        step,
        folder -> {
          // The new machine must not demand less than the new roster, even if the disk is full.
          try {
            then.accept(folder);
          } finally {
            data.adopt(folder.roster);
          }
        });
  }

  @Override
  public boolean isRunning() {
    return !party.isClosed();
  }
}
