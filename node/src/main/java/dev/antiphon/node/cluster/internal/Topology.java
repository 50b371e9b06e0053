package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.PartyId;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.pekko.actor.Address;

/**
 * Where every party is, as one of them has it pinned. Routes come from here alone, so nothing that
 * a member announces can draw another's traffic.
 *
 * @param self the party that holds this view
 * @param peers every party, by its number
 * @param fingerprint the roster's fingerprint
 */
public record Topology(PartyId self, List<Peer> peers, String fingerprint) {
  static final String SYSTEM = "antiphon";

  /** A party's name, its advertised address unless it only dials out, and its certificate. */
  public record Peer(String name, Optional<HostPort> endpoint, X509Certificate certificate) {
    public boolean listens() {
      return endpoint.isPresent();
    }

    /** Returns the address of a party that listens. */
    public HostPort address() {
      return endpoint.orElseThrow();
    }

    @Override
    public String toString() {
      return name + endpoint.map(address -> " at " + address).orElse("");
    }
  }

  public Peer peer(PartyId party) {
    return peers.get(party.number());
  }

  public List<PartyId> parties() {
    return IntStream.range(0, peers.size()).mapToObj(PartyId::new).toList();
  }

  /** Returns the parties that have an address, and so make up the cluster. */
  List<PartyId> listeners() {
    return parties().stream().filter(party -> peer(party).listens()).toList();
  }

  Address address(PartyId party) {
    HostPort endpoint = peer(party).address();
    return new Address("pekko", SYSTEM, endpoint.host(), endpoint.port());
  }

  String path(PartyId party, String actor) {
    return address(party) + "/user/" + actor;
  }

  Optional<PartyId> partyAt(Address address) {
    return listeners().stream().filter(party -> address(party).equals(address)).findFirst();
  }

  Map<HostPort, X509Certificate> certificates() {
    return peers.stream()
        .filter(Peer::listens)
        .collect(Collectors.toMap(Peer::address, Peer::certificate));
  }
}
