package dev.antiphon.protocol.round;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.CheatingServer.Call;
import dev.antiphon.protocol.round.HonestUser.Mishap;
import dev.antiphon.protocol.round.HonestUser.Variant;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * One seeded life of a round under a {@link CheatingServer}. It runs several attempts, on terms of
 * its choice and sometimes at once, with stray messages, replays, restarts and failing disks
 * between any two steps. At the end it asks everyone to open everything.
 */
final class CheatingSchedule {
  /** The rules do not depend on the mechanism, and this one needs no base OTs. */
  static final Query QUERY = World.sum(Mechanism.divisible(), "1");

  private static final Query OTHER = World.sum(Mechanism.divisible(), "2");

  private static final Query GAUSSIAN =
      Query.of(QUERY.statistic()).epsilon(Epsilon.of(1)).delta(HonestUser.DELTA).build();

  final CheatingServer server;
  final Map<PartyId, HonestUser> users = new TreeMap<>();

  private final Query asked;
  private final Random random;
  private final Roster roster;

  /** Most attempts aim at one user, since aimless ones seldom get far. */
  private final PartyId target;

  private final int collusion;
  private final int budget;
  private final int maxCharges;
  private final List<Deque<Runnable>> attempts = new ArrayList<>();

  /** Plants a fault in every honest user, or with NONE gives a few of them old stores. */
  CheatingSchedule(long seed, Variant planted) {
    this(seed, planted, false);
  }

  /** With Gaussian noise the members of the coalition run no circuit, so the server is alone. */
  CheatingSchedule(long seed, Variant planted, boolean gaussian) {
    asked = gaussian ? GAUSSIAN : QUERY;
    random = new Random(seed * 0x9e3779b97f4a7c15L);
    roster = CheatingServer.roster(3 + random.nextInt(5) / 2);
    collusion = gaussian ? 0 : random.nextInt(roster.userCount() - 1);
    budget = 1 + random.nextInt(4);
    maxCharges = chance(2) ? 1 : 2 + random.nextInt(2);
    Set<PartyId> members = Set.copyOf(shuffled(roster.users()).subList(0, collusion));
    server = new CheatingServer(roster, members, (to, packet) -> users.get(to).receive(packet));
    target = pick(server.honest);
    for (PartyId id : server.honest) {
      Variant variant =
          planted == Variant.NONE && !gaussian && chance(5)
              ? pick(List.of(Variant.OLD_FIELDS, Variant.OLD_TOTAL))
              : planted;
      HonestUser user = new HonestUser(roster, id, collusion, budget, variant, random, gaussian);
      user.approvals = 1 + random.nextInt(5);
      users.put(id, user);
    }
  }

  static Terms terms(Roster roster, Request request, List<PartyId> participants) {
    Set<PartyId> absent = new HashSet<>(roster.users());
    participants.forEach(absent::remove);
    return new Round(request.withAbsent(absent), roster).terms();
  }

  /** Runs it, and returns the first promise that was broken. */
  Optional<String> run() {
    int wildness = pick(List.of(3, 10, 40));
    for (int left = 2 + random.nextInt(3); left > 0; left--) {
      Deque<Runnable> steps = newAttempt();
      attempts.add(steps);
      // What is left of an attempt may still happen during a later one.
      int unfinished = chance(3) ? 1 : chance(8) ? random.nextInt(steps.size()) : 0;
      while (steps.size() > unfinished) {
        steps.remove().run();
        if (chance(wildness)) {
          interfere();
        }
      }
      if (left > 1 && chance(2)) {
        PartyId holder = pick(server.honest);
        if (!holder.equals(target) || chance(2)) {
          server.openAll(random.nextLong(), List.of(holder));
        }
      }
    }
    attempts.stream().filter(steps -> !chance(4)).forEach(steps -> steps.forEach(Runnable::run));
    if (chance(4)) {
      server.releaseDelayed();
    }
    if (chance(2)) {
      users.values().forEach(HonestUser::restart);
    }
    server.openAll(random.nextLong(), server.honest);
    return users.keySet().stream().flatMap(id -> broken(id).stream()).findFirst();
  }

  private Optional<String> broken(PartyId id) {
    HonestUser user = users.get(id);
    int readable = server.readable(id);
    if (readable > user.charges()) {
      return Optional.of(id + " is in " + readable + " readable reports, for " + user.charges());
    }
    boolean allowed =
        (user.charges() <= budget || (asked.delta() != null && user.gaussianAccounts().isEmpty()))
            && user.charges() <= maxCharges * priceOf(user)
            && user.charges() <= user.approvalsUsed * priceOf(user);
    return allowed ? Optional.empty() : Optional.of(id + " paid more than was allowed");
  }

  private int priceOf(HonestUser user) {
    String other = new Round(request(OTHER), roster).fingerprint;
    return user.entry(CheatingServer.ROUND)
            .filter(paid -> paid.fingerprint().equals(other))
            .isPresent()
        ? 2
        : 1;
  }

  private Request request(Query query) {
    return Request.of(CheatingServer.ROUND, query)
        .withSecurity(Security.ACTIVE)
        .withMaxCharges(maxCharges);
  }

  private Terms anyTerms(Query query) {
    List<PartyId> participants =
        shuffled(roster.users()).subList(0, 2 + random.nextInt(roster.userCount() - 1));
    int bound = chance(2) ? participants.size() : random.nextInt(3);
    List<PartyId> willing =
        roster.users().stream()
            .filter(id -> id.equals(target) || server.heard(id, Message.Shares.class).isEmpty())
            .toList();
    if (collusion > 0 && random.nextInt(6) < (attempts.isEmpty() ? 4 : 1)) {
      // Alone among the members, only the target's own share stands between them and its report.
      participants =
          willing.stream().filter(id -> id.equals(target) || !users.containsKey(id)).toList();
      bound = collusion;
    } else if (willing.size() > 1 && !chance(4)) {
      participants = willing;
      bound = attempts.isEmpty() && chance(2) ? willing.size() : collusion;
    }
    boolean lax = users.values().iterator().next().variant == Variant.ACCEPTS_PASSIVE;
    Security mode = chance(20) == lax ? Security.ACTIVE : Security.PASSIVE;
    return terms(roster, request(query).withCollusion(bound).withSecurity(mode), participants);
  }

  private Deque<Runnable> newAttempt() {
    Terms terms = anyTerms(asked);
    List<PartyId> invited =
        server.honest.stream().filter(user -> terms.roles.rank(user) >= 0).toList();
    boolean sameId = !server.calls.isEmpty() && chance(8);
    if (sameId) {
      invited.forEach(user -> users.get(user).restart());
    }
    Call call = server.call(sameId ? pick(server.calls).seed : random.nextLong(), invited);
    Deque<Runnable> steps = new ArrayDeque<>();
    Consumer<Consumer<PartyId>> forEach =
        step -> shuffled(invited).forEach(user -> steps.add(() -> step.accept(user)));
    forEach.accept(user -> call.propose(user, chance(25) ? anyTerms(asked) : terms));
    forEach.accept(user -> call.start(user, chance(10)));
    int rarity = attempts.isEmpty() ? 6 : 2;
    steps.add(
        () ->
            invited.stream()
                .filter(user -> chance(user.equals(target) ? rarity : 12))
                .forEach(call.cutOff::add));
    if (terms.waitsForAll()) {
      forEach.accept(user -> call.send(user, new Message.AllReady()));
    }
    forEach.accept(call::dealShares);
    return steps;
  }

  private void interfere() {
    PartyId id = pick(server.honest);
    HonestUser user = users.get(id);
    Call call = pick(server.calls);
    switch (random.nextInt(16)) {
      case 0 -> call.invite(id);
      case 1 -> call.propose(id, anyTerms(chance(2) ? asked : OTHER));
      case 2 -> call.start(id, chance(2));
      case 3 -> call.send(id, new Message.AllReady());
      case 4 -> call.dealShares(id);
      case 5, 6 -> call.send(id, new Message.Open(pick(server.calls).attempt()));
      case 7 -> call.send(id, new Message.Close(chance(3)));
      case 8 ->
          call.send(
              id,
              pick(
                  List.of(
                      new Message.Describe(),
                      new Message.Poll(),
                      new Message.Published("{}"),
                      new Message.Analyst("a"),
                      new Message.Version(1),
                      new Message.Held(),
                      new Message.Mpc(new byte[40]))));
      case 9 -> user.restart();
      case 10, 11 -> {
        user.mishap = pick(List.of(Mishap.values()));
        user.writesToMishap = random.nextInt(4);
      }
      case 12 -> server.releaseDelayed();
      case 13 -> {
        if (!server.recorded.isEmpty()) {
          int from = random.nextInt(server.recorded.size());
          List.copyOf(server.recorded.subList(from, Math.min(from + 20, server.recorded.size())))
              .forEach(server::inject);
        }
      }
      default -> {
        Deque<Runnable> earlier = pick(attempts);
        if (!earlier.isEmpty()) {
          earlier.remove().run();
        }
      }
    }
  }

  private boolean chance(int oneIn) {
    return random.nextInt(oneIn) == 0;
  }

  private <T> T pick(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }

  private <T> List<T> shuffled(List<T> items) {
    List<T> copy = new ArrayList<>(items);
    Collections.shuffle(copy, random);
    return copy;
  }
}
