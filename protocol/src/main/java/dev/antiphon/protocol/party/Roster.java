package dev.antiphon.protocol.party;

import dev.antiphon.protocol.crypto.internal.Transcript;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The server and the users, in an order that every party pins. */
public final class Roster {
  private final List<Member> members = new ArrayList<>();
  private final Map<String, PartyId> byKey = new HashMap<>();
  private final byte[] fingerprint;

  /** Refuses fewer than two users, and a name or a key that stands twice. */
  public Roster(Member server, List<Member> users) {
    if (users.size() < 2) {
      throw new IllegalArgumentException("a roster needs at least 2 users");
    }
    members.add(server);
    members.addAll(users);
    Set<String> names = new HashSet<>();
    Transcript transcript = new Transcript("roster");
    for (int i = 0; i < members.size(); i++) {
      Member member = members.get(i);
      if (!names.add(member.name())) {
        throw new IllegalArgumentException("two parties are named " + member.name());
      }
      if (byKey.put(HexFormat.of().formatHex(member.publicKey()), new PartyId(i)) != null) {
        throw new IllegalArgumentException(member.name() + " has another party's key");
      }
      transcript.add(member.name()).add(member.publicKey());
    }
    fingerprint = transcript.digest();
  }

  /** Returns the roster of these identities, named {@code server}, {@code user-1} and so on. */
  public static Roster of(Identity server, List<Identity> users) {
    return new Roster(
        new Member(PartyId.SERVER.toString(), server.publicKey()),
        IntStream.range(0, users.size())
            .mapToObj(i -> new Member(PartyId.user(i + 1).toString(), users.get(i).publicKey()))
            .toList());
  }

  /** Returns the number of users. */
  public int userCount() {
    return members.size() - 1;
  }

  /** Returns the users in order. */
  public List<PartyId> users() {
    return IntStream.rangeClosed(1, userCount()).mapToObj(PartyId::new).toList();
  }

  /** Returns whether the roster has a party with this number. */
  public boolean contains(PartyId party) {
    return party.number() < members.size();
  }

  /** Returns a party's name and key. */
  public Member member(PartyId party) {
    if (!contains(party)) {
      throw new IllegalArgumentException(party + " is not in the roster");
    }
    return members.get(party.number());
  }

  /** Returns the party that holds this identity, and refuses an outsider. */
  public PartyId partyOf(Identity identity) {
    PartyId party = byKey.get(HexFormat.of().formatHex(identity.publicKey()));
    if (party == null) {
      throw new IllegalArgumentException("this party's key is not in the roster");
    }
    return party;
  }

  /** Returns the names of these parties, in roster order. */
  public List<String> names(Collection<PartyId> parties) {
    return parties.stream().sorted().map(party -> member(party).name()).toList();
  }

  /** Returns a SHA-256 digest of the names and keys, which every signature covers. */
  public byte[] fingerprint() {
    return fingerprint.clone();
  }
}
