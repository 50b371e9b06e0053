package dev.antiphon.node.deploy;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.Network;
import dev.antiphon.node.cluster.internal.Topology;
import dev.antiphon.node.config.BuildInfo;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.protocol.party.PartyId;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A party's settings, keys and roster, checked against each other. */
class CheckedFolder {

  final CommonSettings settings;
  final Keys keys;
  final String token;
  final RosterFile roster;
  final PartyId self;

  private final String fingerprint;

  CheckedFolder(FolderLayout layout, CommonSettings settings) {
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
    String advertised = settings.advertised().map(HostPort::toString).orElse("");
    if (!own.address().equals(advertised)) {
      throw mismatch(
          "has %s %s, but network.advertised is %s; to move, run keygen --reissue and make a new roster"
              .formatted(
                  own.name(),
                  own.listens() ? "at " + own.address() : "with no address",
                  advertised.isEmpty() ? "not set" : advertised));
    }
  }

  private IllegalArgumentException mismatch(String what) {
    return new IllegalArgumentException(settings.roster() + " " + what);
  }

  String name() {
    return roster.cards().get(self.number()).name();
  }

  String role() {
    return roster.cards().get(self.number()).role().toString();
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
                        card.name(),
                        card.listens()
                            ? Optional.of(HostPort.parse(card.address()))
                            : Optional.empty(),
                        card.certificate()))
            .toList();
    return new Network.Settings(
        new Topology(self, peers, fingerprint),
        settings.bind(),
        settings.proxyTo(peers.get(0).address(), System.getenv()),
        keys.tls(),
        settings.timing().silence().dividedBy(2),
        BuildInfo.version());
  }

  /** Returns the parties whose presence this one follows, other than these. */
  List<PartyId> counterpartsBut(Set<PartyId> present) {
    List<PartyId> all = self.isServer() ? roster.roster().users() : List.of(PartyId.SERVER);
    return all.stream().filter(party -> !present.contains(party)).toList();
  }
}
