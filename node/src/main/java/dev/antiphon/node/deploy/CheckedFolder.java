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
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** A party's settings, keys and roster, checked against each other. */
class CheckedFolder {

  final FolderLayout layout;
  final CommonSettings settings;

  /** The keys whose card the roster has. */
  final Keys keys;

  /** Those, and any that they replace or that are to replace them. The newest come first. */
  final List<Keys> allKeys;

  final String token;
  final RosterFile roster;
  final PartyId self;
  volatile Switches switches;
  private final String fingerprint;
  private final String source;

  CheckedFolder(FolderLayout layout, CommonSettings settings) {
    this(
        layout,
        settings,
        layout.readKeys(),
        readRoster(settings),
        Switches.read(layout),
        settings.roster().toString());
  }

  /** Checks a roster that came from this source, as if it were in force. */
  private CheckedFolder(
      FolderLayout layout,
      CommonSettings settings,
      List<Keys> allKeys,
      RosterFile roster,
      Switches known,
      String source) {
    this.layout = layout;
    this.settings = settings;
    this.allKeys = allKeys;
    this.roster = roster;
    this.source = source;
    token = layout.readToken();
    fingerprint = roster.fingerprint();
    switches = known.under(fingerprint);
    if (switches.retired().contains(fingerprint)) {
      throw mismatch("is retired: this party has switched from it, and never goes back");
    }
    String pinned = settings.fingerprint().orElse(fingerprint).strip().toLowerCase(Locale.ROOT);
    if (!pinned.equals(fingerprint) && !switches.lead(pinned, fingerprint)) {
      throw mismatch("has the fingerprint " + fingerprint + ", not that of roster.fingerprint");
    }
    List<X509Certificate> listed = roster.cards().stream().map(Card::certificate).toList();
    keys =
        allKeys.stream()
            .filter(one -> listed.contains(one.tls().certificate()))
            .findFirst()
            .orElseThrow(() -> mismatch("does not have the card of " + layout.folder()));
    self = roster.roster().partyOf(keys.identity());
    if (self.number() != listed.indexOf(keys.tls().certificate())
        || self.isServer() != layout.isServer()) {
      throw mismatch("gives this party's keys another place or role");
    }
  }

  CheckedFolder(CheckedFolder other) {
    this(other.layout, other.settings, other.allKeys, other.roster, other.switches, other.source);
  }

  private static RosterFile readRoster(CommonSettings settings) {
    if (!Files.exists(settings.roster())) {
      throw new IllegalArgumentException(
          settings.roster() + " is missing; copy there the file that antiphon roster wrote");
    }
    return RosterFile.read(settings.roster());
  }

  /** Refuses a party that the others would dial at another address than its own. */
  final void requireAddress() {
    Card own = roster.cards().get(self.number());
    String advertised = settings.advertised().map(HostPort::toString).orElse("");
    if (!own.address().equals(advertised)) {
      throw mismatch(
          "has %s %s, but network.advertised is %s; to move, %s"
              .formatted(
                  own.name(),
                  own.listens() ? "at " + own.address() : "with no address",
                  advertised.isEmpty() ? "not set" : advertised,
                  nextRoster().isPresent()
                      ? "run antiphon switch"
                      : "run keygen --reissue and make a new roster"));
    }
  }

  /**
   * Returns the folder as it would be after a switch to this roster, from its files as they are.
   */
  final CheckedFolder under(RosterFile next) {
    CheckedFolder after =
        new CheckedFolder(
            layout,
            layout.readCommon(),
            layout.readKeys(),
            next,
            switches.accepting(fingerprint, next),
            "the next roster");
    after.requireAddress();
    return after;
  }

  /** Returns the same for the roster that the owner has accepted, and refuses if there is none. */
  final CheckedFolder underNext() {
    Switches known = switches;
    if (known.after(fingerprint).isEmpty()) {
      throw new IllegalArgumentException(
          "no next roster is accepted here; antiphon accept takes one");
    }
    return under(RosterFile.fromJson(known.roster()));
  }

  /** Returns the fingerprint of the roster that is accepted to follow. */
  final Optional<String> nextRoster() {
    return switches.after(fingerprint);
  }

  /** Returns whether the party has made new keys whose card the roster lacks. */
  final boolean hasNewerKeys() {
    return allKeys.indexOf(keys) > 0;
  }

  private IllegalArgumentException mismatch(String what) {
    return new IllegalArgumentException(source + " " + what);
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
