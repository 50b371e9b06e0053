package dev.antiphon.protocol.round;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.channel.internal.SignedKey;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Shamir;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.internal.terms.Seals;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A server and some users that keep no rule, and the network between the others. It speaks on real
 * channels, and a report counts as readable only if it decrypts with the shares that it has seen.
 */
final class CheatingServer {
  static final String ROUND = "r";

  private static final List<Identity> IDENTITIES =
      IntStream.range(0, 14).mapToObj(party -> Identity.generate(new SeededRandom(party))).toList();

  private record Share(int holder, byte[] bytes) {}

  private record Heard(Call call, PartyId from, PartyId to, Message message) {}

  final Roster roster;
  final List<PartyId> honest;
  final List<Call> calls = new ArrayList<>();
  final List<Packet> recorded = new ArrayList<>();

  private final BiFunction<PartyId, byte[], List<Packet>> users;
  private final Deque<Packet> inFlight = new ArrayDeque<>();
  private final List<Packet> delayed = new ArrayList<>();
  private final List<Heard> heard = new ArrayList<>();

  /** Takes the honest users as one function from a packet to the packets that it causes. */
  CheatingServer(
      Roster roster, Set<PartyId> members, BiFunction<PartyId, byte[], List<Packet>> users) {
    this.roster = roster;
    this.users = users;
    honest = roster.users().stream().filter(user -> !members.contains(user)).toList();
  }

  static Roster roster(int users) {
    return Roster.of(IDENTITIES.get(0), IDENTITIES.subList(1, users + 1));
  }

  static Identity identity(PartyId party) {
    return IDENTITIES.get(party.number());
  }

  static Header header(byte[] packet) {
    ByteBuffer in = ByteBuffer.wrap(packet, 2, 24);
    return new Header(
        Header.Kind.values()[packet[1]],
        new PartyId(in.getInt()),
        new PartyId(in.getInt()),
        new UUID(in.getLong(), in.getLong()));
  }

  /** Invites users. Calls with the same seed have the same id. */
  Call call(long seed, List<PartyId> invited) {
    return call(seed, invited, ROUND);
  }

  Call call(long seed, List<PartyId> invited, String round) {
    Call call = new Call(seed, round);
    calls.add(call);
    invited.forEach(call::invite);
    return call;
  }

  /** Asks these users for their shares of every attempt that there has been. */
  void openAll(long seed, List<PartyId> holders) {
    openAll(seed, holders, ROUND);
  }

  void openAll(long seed, List<PartyId> holders, String round) {
    List<String> attempts =
        calls.stream()
            .filter(call -> call.round.equals(round))
            .map(Call::attempt)
            .distinct()
            .toList();
    Call call = call(seed, holders, round);
    holders.forEach(user -> attempts.forEach(id -> call.send(user, new Message.Open(id))));
  }

  void inject(Packet packet) {
    inFlight.add(packet);
    deliver();
  }

  void releaseDelayed() {
    calls.forEach(call -> call.cutOff.clear());
    inFlight.addAll(delayed);
    delayed.clear();
    deliver();
  }

  <T extends Message> List<T> heard(PartyId from, Class<T> type) {
    return heard.stream()
        .filter(one -> one.from().equals(from) && type.isInstance(one.message()))
        .map(one -> type.cast(one.message()))
        .toList();
  }

  /** Returns how many of a user's reports the coalition can decrypt. */
  int readable(PartyId user) {
    return readableCalls(user).size();
  }

  /** Returns the call of each of those reports. */
  Collection<Call> readableCalls(PartyId user) {
    Map<String, Call> opened = new HashMap<>();
    for (Heard one : heard) {
      if (one.from().equals(user) && one.message() instanceof Message.Report report) {
        // Calls that share an id may share a link, so the terms may be those of any of them.
        calls.stream()
            .filter(call -> call.id.equals(one.call().id) && opens(call, user, report))
            .forEach(call -> opened.put(HexFormat.of().formatHex(report.sealed()), call));
      }
    }
    return opened.values();
  }

  private boolean opens(Call call, PartyId user, Message.Report report) {
    Terms terms = call.proposed.get(user);
    int rank = terms == null ? -1 : terms.roles.rank(user);
    Seals seals = new Seals(call.round, call.attempt());
    return rank >= 0
        && anyKey(
            shares(call, user, terms),
            new TreeMap<>(),
            terms.roles.threshold(),
            key -> seals.open(rank, key, report.sealed()).isPresent());
  }

  /** Returns all that might be a share of the key of a user's report in this call. */
  private List<Share> shares(Call call, PartyId user, Terms terms) {
    Map<String, Share> found = new TreeMap<>();
    int at = terms.roles.rank(user) * Shamir.SHARE_BYTES;
    for (Heard one : heard) {
      Share share = null;
      if (one.message() instanceof Message.KeyShare dealt
          && one.from().equals(user)
          && one.call().id.equals(call.id)) {
        share = new Share(terms.roles.rank(one.to()), dealt.share());
      } else if (one.message() instanceof Message.Shares handed
          && handed.shares().length == terms.roles.size() * Shamir.SHARE_BYTES) {
        share =
            new Share(
                terms.roles.rank(one.from()),
                Arrays.copyOfRange(handed.shares(), at, at + Shamir.SHARE_BYTES));
      }
      if (share != null && share.holder() >= 0 && share.holder() < terms.holders()) {
        found.put(share.holder() + " " + HexFormat.of().formatHex(share.bytes()), share);
      }
    }
    return List.copyOf(found.values());
  }

  private static boolean anyKey(
      List<Share> left, Map<Integer, byte[]> taken, int threshold, Predicate<byte[]> opens) {
    if (taken.size() == threshold) {
      return opens.test(Shamir.combine(taken, 1).get(0));
    }
    for (int i = 0; i < left.size(); i++) {
      Share share = left.get(i);
      if (taken.putIfAbsent(share.holder(), share.bytes()) == null) {
        if (anyKey(left.subList(i + 1, left.size()), taken, threshold, opens)) {
          return true;
        }
        taken.remove(share.holder());
      }
    }
    return false;
  }

  private void deliver() {
    while (!inFlight.isEmpty()) {
      Packet packet = inFlight.remove();
      Header header = header(packet.bytes());
      List<Call> its =
          calls.stream().filter(call -> call.id.equals(header.conversation())).toList();
      if (!honest.contains(packet.to())) {
        its.forEach(call -> call.receive(header, packet.bytes()));
      } else if (!header.from().isServer()
          && its.stream().anyMatch(call -> call.cutOff.contains(packet.to()))) {
        delayed.add(packet);
      } else {
        recorded.add(packet);
        inFlight.addAll(users.apply(packet.to(), packet.bytes()));
      }
    }
  }

  private record Side(Endpoint endpoint, Conversation conversation) {}

  /** One conversation, as the server and each member of the coalition have it. */
  final class Call {
    final long seed;
    final String round;
    final Map<PartyId, Terms> proposed = new HashMap<>();

    /** The users whose packets from other users are held back. */
    final Set<PartyId> cutOff = new HashSet<>();

    private final UUID id;
    private final Map<PartyId, Side> sides = new HashMap<>();
    private final Map<PartyId, SignedKey> keys = new HashMap<>();

    private Call(long seed, String round) {
      this.round = round;
      this.seed = seed;
      id = side(PartyId.SERVER).conversation().id();
    }

    String attempt() {
      return id.toString();
    }

    void invite(PartyId user) {
      if (honest.contains(user)) {
        act(PartyId.SERVER, () -> side(PartyId.SERVER).conversation().invite(user));
      }
    }

    void send(PartyId user, Message message) {
      send(PartyId.SERVER, user, message);
    }

    void propose(PartyId user, Terms terms) {
      if (side(PartyId.SERVER).conversation().isLinked(user)) {
        proposed.putIfAbsent(user, terms);
        send(user, Message.Version.CURRENT);
        send(user, terms.proposal);
      }
    }

    /** Starts a user, and has the members that are its neighbours send it their seeds. */
    void start(PartyId user, boolean fromStock) {
      Terms terms = proposed.get(user);
      int rank = terms == null ? -1 : terms.roles.rank(user);
      if (rank < 0) {
        return;
      }
      List<PartyId> peers = terms.peers(rank).stream().mapToObj(terms.roles::at).toList();
      List<SignedKey> known = peers.stream().map(this::key).filter(Objects::nonNull).toList();
      List<PartyId> members = peers.stream().filter(peer -> !honest.contains(peer)).toList();
      members.forEach(member -> side(member).conversation().connect(key(user), terms.binding()));
      send(user, new Message.Start(known, fromStock));
      members.stream()
          .filter(member -> terms.roles.neighbours(rank).get(terms.roles.rank(member)))
          .forEach(member -> send(member, user, new Message.Seed(new byte[Prg.SEED_BYTES])));
    }

    /** Has each member send a holder a share, without which it stores none. */
    void dealShares(PartyId holder) {
      Terms terms = proposed.get(holder);
      if (terms != null && terms.roles.rank(holder) < terms.holders()) {
        terms.roles.first(terms.roles.size()).stream()
            .filter(user -> !honest.contains(user))
            .forEach(
                user -> send(user, holder, new Message.KeyShare(new byte[Shamir.SHARE_BYTES])));
      }
    }

    private void send(PartyId from, PartyId to, Message message) {
      Conversation conversation = side(from).conversation();
      if (conversation.isLinked(to)) {
        act(from, () -> conversation.send(to, message.encode()));
      }
    }

    private void act(PartyId party, Runnable action) {
      inFlight.addAll(side(party).endpoint().handle(0, action));
      deliver();
    }

    private SignedKey key(PartyId user) {
      if (!honest.contains(user) && !keys.containsKey(user)) {
        Side side = side(user);
        byte[] hello = side.endpoint().handle(0, side.conversation()::sayHello).get(0).bytes();
        int end = hello.length;
        keys.put(
            user,
            new SignedKey(
                user.number(),
                Arrays.copyOfRange(hello, end - 96, end - 64),
                Arrays.copyOfRange(hello, end - 64, end)));
      }
      return keys.get(user);
    }

    /** The same seed gives every side the same id, with no invitation. */
    private Side side(PartyId party) {
      return sides.computeIfAbsent(
          party,
          unused -> {
            Endpoint endpoint =
                new Endpoint(roster, identity(party), new SeededRandom(seed), 500, line -> {});
            return new Side(endpoint, Conversation.host(endpoint, round));
          });
    }

    private void receive(Header header, byte[] packet) {
      Side side = side(header.to());
      Runnable read =
          () -> {
            if (header.kind() != Header.Kind.HELLO) {
              side.conversation().receive(header, packet).stream()
                  .map(
                      payload ->
                          new Heard(this, header.from(), header.to(), Message.decode(payload)))
                  .forEach(heard::add);
            } else if (!side.conversation().isLinked(header.from())) {
              keys.put(header.from(), side.conversation().acceptHello(header, packet));
            }
          };
      inFlight.addAll(side.endpoint().handle(0, read));
    }
  }
}
