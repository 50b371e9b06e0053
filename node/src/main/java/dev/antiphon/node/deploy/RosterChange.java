package dev.antiphon.node.deploy;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.http.internal.Call;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.store.internal.LedgerMemory;
import dev.antiphon.node.store.internal.UnfinishedRounds;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts the next roster and switches to it, for a party that is running or stopped. */
final class RosterChange {
  private static final Logger LOG = LoggerFactory.getLogger(RosterChange.class);
  private static final int WAIT_SECONDS = 60;
  private static final long POLL_MILLIS = 50;

  /** What a switch needs of the party. */
  interface Host {
    /** Returns the folder, under the roster that is in force. */
    LockedFolder folder();

    /** Runs a change of the folder while no round can move, and takes up the folder it returns. */
    void change(UnaryOperator<LockedFolder> change, Consumer<LockedFolder> then);

    /** Returns the ids of the rounds that a switch should wait for, or words for them. */
    default List<String> unfinished() {
      return List.of();
    }

    /** Returns whether unfinished rounds can still come to an end. */
    boolean isRunning();

    /** Holds new queries back, or lets them through again. */
    default void hold(boolean held) {}
  }

  /**
   * The answer to either call.
   *
   * @param roster the fingerprint in force
   * @param changes how the new roster differs from the old
   * @param warnings what will not work under it as it does now
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Step(
      String roster, @Nullable String nextRoster, List<String> changes, List<String> warnings) {}

  private final Host host;

  RosterChange(Host host) {
    this.host = host;
  }

  List<Route> routes() {
    return List.of(
        Route.own("POST", "/v1/roster/accept", this::onAccept),
        Route.own("POST", "/v1/roster/switch", this::onSwitch));
  }

  private Reply onAccept(Call call) {
    JsonNode body = call.object("roster", "fingerprint");
    RosterFile next = RosterFile.fromJson(Call.text(body, "roster"));
    // The error leaves the right one out, or it would be copied from there and compared with
    // nobody.
    if (!next.fingerprint().equalsIgnoreCase(Call.text(body, "fingerprint").strip())) {
      throw new IllegalArgumentException(
          "that is not the fingerprint of this roster; if you typed it as the others read it out, you have another file than they do");
    }
    return Reply.ok(accept(next));
  }

  private synchronized Step accept(RosterFile next) {
    LockedFolder folder = host.folder();
    CheckedFolder after = folder.under(next);
    List<String> warnings = new ArrayList<>();
    if (after.hasNewerKeys()) {
      warnings.add("it has this party's old keys, and not the card that keygen --rotate wrote");
    }
    Switches accepted = folder.switches.accepting(folder.fingerprint(), next);
    Optional<String> following = accepted.after(folder.fingerprint());
    if (!folder.layout.isServer()) {
      NodeSettings settings = NodeSettings.read(folder.layout.settings());
      if (new LedgerMemory(folder.database).required().isEmpty()) {
        // It has not run under this release, and must know what it is about to leave.
        folder.settle();
        Demands.of(settings, folder.roster, folder.database).remember(folder.database);
      }
      Demands demands = Demands.of(settings, next, folder.database);
      Demands.against(next, demands.inForce(next)).forEach(one -> warnings.add(one.message()));
      if (!following.equals(folder.nextRoster())) {
        new LedgerMemory(folder.database)
            .log(
                "next roster",
                following.isPresent()
                    ? LockedFolder.changes(folder.roster, next)
                    : List.of("none is accepted any more"));
      }
    }
    accepted.write(folder.layout);
    folder.switches = accepted;
    return new Step(
        folder.fingerprint(), following.orElse(null), next.changesFrom(folder.roster), warnings);
  }

  private Reply onSwitch(Call call) {
    JsonNode body = call.object(Set.of("waitSeconds", "giveUp"));
    JsonNode wait = body.path("waitSeconds");
    long most = Submission.MAX_WAIT.toSeconds();
    if (!wait.isMissingNode() && (!wait.isInt() || wait.intValue() < 0 || wait.intValue() > most)) {
      throw new IllegalArgumentException("waitSeconds must be a whole number from 0 to " + most);
    } else if (body.has("giveUp") && !body.path("giveUp").isBoolean()) {
      throw new IllegalArgumentException("giveUp must be true or false");
    }
    return Reply.ok(
        switchWithin(
            Duration.ofSeconds(wait.asInt(WAIT_SECONDS)), body.path("giveUp").asBoolean()));
  }

  /** Waits for the rounds under way. After that time it gives up either them or the switch. */
  private synchronized Step switchWithin(Duration wait, boolean giveUp) {
    LockedFolder before = host.folder();
    RosterFile next = before.underNext().roster;
    host.hold(true);
    try {
      List<String> unfinished = outwait(wait);
      if (!unfinished.isEmpty() && !giveUp) {
        throw notFinished(unfinished);
      }
      takeStep(giveUp);
      return new Step(
          next.fingerprint(),
          null,
          next.changesFrom(before.roster),
          unfinished.isEmpty() ? List.of() : List.of("given up: " + String.join(", ", unfinished)));
    } finally {
      host.hold(false);
    }
  }

  /** Switches at once to a roster that the server has, if that is still the accepted one. */
  synchronized void follow(String fingerprint) {
    if (host.folder().nextRoster().equals(Optional.of(fingerprint))) {
      takeStep(true);
    }
  }

  private void takeStep(boolean giveUp) {
    host.change(
        folder -> {
          // An approval may have let a round through since the wait.
          List<String> open = open(folder);
          if (!open.isEmpty() && !giveUp) {
            throw notFinished(open);
          }
          // Closing comes first, since nothing would do it after a crash under the new roster.
          Objects.requireNonNull(folder.underNext());
          UnfinishedRounds.close(folder.database);
          return folder.switchRoster();
        },
        folder -> {
          LOG.info("{} has switched to the roster {}", folder.name(), folder.fingerprint());
          folder.settle();
        });
  }

  /** Returns what is still unfinished after the wait. */
  private List<String> outwait(Duration wait) {
    long began = System.nanoTime();
    while (true) {
      List<String> unfinished = host.isRunning() ? host.unfinished() : List.of();
      if (unfinished.isEmpty()) {
        unfinished = open(host.folder());
      }
      if (unfinished.isEmpty()
          || !host.isRunning()
          || System.nanoTime() - began >= wait.toNanos()) {
        return unfinished;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
    }
  }

  private static List<String> open(LockedFolder folder) {
    return UnfinishedRounds.open(folder.database);
  }

  private static IllegalArgumentException notFinished(List<String> rounds) {
    return new IllegalArgumentException(
        "the old roster stays, since these rounds are unfinished: "
            + String.join(", ", rounds)
            + "; try again later, or close them for good with --give-up");
  }
}
