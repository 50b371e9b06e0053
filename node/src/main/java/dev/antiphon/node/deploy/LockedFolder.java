package dev.antiphon.node.deploy;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.Network;
import dev.antiphon.node.cluster.internal.Topology;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.StorageException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** A party's folder, checked against itself and locked. Closing it releases the lock. */
final class LockedFolder implements AutoCloseable {
  /** Outlasts a status command that is reading the folder, or a predecessor that is stopping. */
  static final Duration LOCK_WAIT = Duration.ofSeconds(3);

  final CommonSettings settings;
  final Keys keys;
  final String token;
  final RosterFile roster;
  final PartyId self;
  final Database database;

  private final String fingerprint;

  LockedFolder(FolderLayout layout, CommonSettings settings, Duration lockWait) {
    this.settings = settings;
    keys = Keys.read(layout.keys());
    token = layout.readToken();
    if (!Files.exists(settings.roster())) {
      throw new IllegalArgumentException(
          settings.roster() + " is missing; copy there the file that antiphon roster wrote");
    }
    roster = RosterFile.read(settings.roster());
    fingerprint = roster.fingerprint();
    if (!settings.fingerprint().orElse(fingerprint).strip().equalsIgnoreCase(fingerprint)) {
      throw mismatch("has the fingerprint " + fingerprint + ", not that of roster.fingerprint");
    }
    Card own =
        roster.cards().stream()
            .filter(card -> card.certificate().equals(keys.tls().certificate()))
            .findFirst()
            .orElseThrow(() -> mismatch("does not have the card of " + layout.folder()));
    self = roster.roster().partyOf(keys.identity());
    if (self.number() != roster.cards().indexOf(own) || self.isServer() != layout.isServer()) {
      throw mismatch("gives this party's keys another place or role");
    }
    if (!own.address().equals(settings.advertised().toString())) {
      throw mismatch(
          "has %s at %s, but network.advertised is %s; to move, run keygen --reissue and make a new roster"
              .formatted(own.name(), own.address(), settings.advertised()));
    }
    database = Database.open(layout.database(), keys.identity().publicKey(), lockWait);
  }

  private IllegalArgumentException mismatch(String what) {
    return new IllegalArgumentException(settings.roster() + " " + what);
  }

  String name() {
    return roster.cards().get(self.number()).name();
  }

  String fingerprint() {
    return fingerprint;
  }

  Network.Settings network() {
    List<Topology.Peer> peers =
        roster.cards().stream()
            .map(
                card ->
                    new Topology.Peer(
                        card.name(), HostPort.parse(card.address()), card.certificate()))
            .toList();
    return new Network.Settings(
        new Topology(self, peers, fingerprint),
        settings.bind(),
        keys.tls(),
        settings.timing().silence().dividedBy(2));
  }

  /** Returns the parties whose presence this one follows, other than these. */
  List<PartyId> counterpartsBut(Set<PartyId> present) {
    List<PartyId> all = self.isServer() ? roster.roster().users() : List.of(PartyId.SERVER);
    return all.stream().filter(party -> !present.contains(party)).toList();
  }

  /** Describes the party. A store that fails shows as the problem. */
  Status status(boolean running, Set<PartyId> present, Function<Database, StoreFigures> read) {
    StoreFigures figures = StoreFigures.UNKNOWN;
    String problem;
    try {
      figures = read.apply(database);
      problem = database.problem().orElse(null);
    } catch (StorageException e) {
      problem = e.getMessage();
    }
    return new Status(
        name(),
        roster.cards().get(self.number()).role().toString(),
        running,
        problem,
        fingerprint,
        roster.roster().names(present),
        roster.roster().names(counterpartsBut(present)),
        figures.rounds(),
        figures.openRounds(),
        figures.budget());
  }

  @Override
  public void close() {
    database.close();
  }
}
