package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.compile.internal.CompiledStatistic;
import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.plan.internal.NoiseShape;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.wire.Cbor;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A request on its way to a commit: what was asked, and who has been lost so far. */
public final class Round {
  private static final int MAX_QUERY_BYTES = 16 << 20;
  private static final int MAX_ATTEMPTS = 32;

  public final Request request;
  private final String id;
  final TranslatedQuery query;
  private final NoiseShape shape;
  private final byte[] encodedQuery;
  private final byte @Nullable [] fitRound;

  /** That of the query, which is the same for all the rounds of a fit. */
  public final String fingerprint;

  /** Whether it only gets the users ready for a query like the request's. */
  public final boolean preparation;

  private final Roster roster;
  private final Set<PartyId> absent;
  private final Map<PartyId, String> refusals = new TreeMap<>();
  private final Map<PartyId, String> brokenLinks = new TreeMap<>();
  private final Set<PartyId> paid = new TreeSet<>();
  private final Set<PartyId> witnesses = new HashSet<>();
  private boolean chargeNeeded;
  private int attempts;
  private long bytes;

  public Round(Request request, Roster roster) {
    this(request, roster, false);
  }

  public Round(Request request, Roster roster, boolean preparation) {
    this.preparation = preparation;
    this.request = request;
    id = request.id();
    fitRound = null;
    this.roster = roster;
    CompiledStatistic compiled = StatisticCompiler.compile(request.query().statistic());
    shape = new NoiseShape(request.query(), compiled);
    query = new TranslatedQuery(shape.shaped(), compiled);
    encodedQuery = Cbor.write(query.shaped());
    if (encodedQuery.length > MAX_QUERY_BYTES) {
      throw new IllegalArgumentException("the query takes more than 16 MiB to write down");
    }
    fingerprint = Terms.fingerprint(encodedQuery, request.security(), isFit());
    absent = new TreeSet<>(request.absent());
    absent.retainAll(new HashSet<>(roster.users()));
    absent.removeAll(request.uninvited());
  }

  /** Makes one round of a fit, among the users that a further request leaves. */
  Round(Round fit, String id, FitRound chosen, Request request) {
    this.id = id;
    this.request = request;
    preparation = false;
    roster = fit.roster;
    shape = fit.shape;
    query = TranslatedQuery.of(shape.shaped(), chosen);
    encodedQuery = fit.encodedQuery;
    fitRound = Cbor.write(chosen);
    fingerprint = fit.fingerprint;
    absent = new TreeSet<>(request.absent());
    absent.retainAll(new HashSet<>(roster.users()));
    absent.removeAll(request.uninvited());
  }

  public String id() {
    return id;
  }

  /** Returns whether its query takes several rounds. */
  public boolean isFit() {
    return request.query().statistic() instanceof Model;
  }

  /** Returns the fingerprint that its own release will have. */
  String ownFingerprint() {
    return Terms.ofRound(fingerprint, fitRound);
  }

  /** Returns whether nothing but a further charge keeps it from being tried again. */
  boolean lacksOnlyCharge() {
    return chargeNeeded && witnesses.isEmpty();
  }

  List<PartyId> survivors() {
    return roster.users().stream()
        .filter(user -> !request.uninvited().contains(user))
        .filter(user -> !absent.contains(user) && !refusals.containsKey(user))
        .toList();
  }

  /** Returns the terms of an attempt among the survivors. */
  public Terms terms() {
    BitSet participants = new BitSet();
    survivors().forEach(user -> participants.set(user.number()));
    int collusion = Math.min(request.collusion(), participants.cardinality() - 1);
    return new Terms(
        new Message.Proposal(
            encodedQuery,
            participants.toByteArray(),
            collusion,
            request.security(),
            preparation ? 0 : request.maxCharges(),
            request.ahead(),
            shape.periodBits(participants.cardinality(), collusion),
            fitRound),
        query.forUser(),
        roster);
  }

  void lose(Collection<PartyId> users) {
    users.stream().filter(user -> !refusals.containsKey(user)).forEach(absent::add);
  }

  void refusedBy(PartyId user, String reason) {
    refusals.putIfAbsent(user, LogText.line(reason));
  }

  /** Notes that a user is left out for a broken link, and so is not to blame. */
  void cutOff(PartyId user, String link) {
    brokenLinks.put(user, link);
  }

  /** Notes that a user's report has arrived, which it sends only once it has paid. */
  void paidBy(PartyId user) {
    paid.add(user);
  }

  /** Notes that a user has reported, and would have to pay again to do so in another attempt. */
  void needsCharge() {
    chargeNeeded = true;
  }

  /** Notes that a user saw a check fail, and returns whether that is news. */
  boolean checkFailedAt(PartyId user) {
    return witnesses.add(user);
  }

  void countAttempt() {
    attempts++;
  }

  int attempts() {
    return attempts;
  }

  void addBytes(long more) {
    bytes += more;
  }

  long bytes() {
    return bytes;
  }

  List<String> absentNames() {
    return roster.names(absent);
  }

  List<Refusal> refusals() {
    return refusals.entrySet().stream()
        .map(refusal -> new Refusal(roster.member(refusal.getKey()).name(), refusal.getValue()))
        .toList();
  }

  /** Returns the failure, if too few users are left. */
  Optional<Outcome.Failed> shortage() {
    int left = survivors().size();
    if (left >= request.minUsers()) {
      return Optional.empty();
    }
    List<String> clauses = obstacles();
    if (refusals.size() + request.uninvited().size() < roster.userCount()) {
      clauses.add("the round needs " + request.minUsers() + " users and has " + left);
    }
    return Optional.of(
        failure(
            refusals.isEmpty() ? Outcome.Reason.TOO_FEW_USERS : Outcome.Reason.REFUSED, clauses));
  }

  /** Returns the failure, if no further attempt may start. */
  public Optional<Outcome.Failed> deadEnd() {
    if (!witnesses.isEmpty()) {
      // Nothing proves who cheated, and going on would leave out the witness in its place.
      return Optional.of(
          failure(
              Outcome.Reason.REFUSED,
              "a check against cheating failed, so the attempt ended before any report left"));
    }
    if (chargeNeeded) {
      return Optional.of(
          failure(
              Outcome.Reason.REFUSED,
              "reports have left in an attempt that failed, so trying again costs those users "
                  + query.shaped().price()
                  + " once more; to pay that, send it again under the id "
                  + id()
                  + ", and allow it "
                  + (request.maxCharges() + 1L)
                  + " charges"));
    }
    return attempts < MAX_ATTEMPTS
        ? shortage()
        : Optional.of(failure(Outcome.Reason.TIMED_OUT, attempts + " attempts failed"));
  }

  public Outcome.Failed failure(Outcome.Reason reason, String cause) {
    List<String> clauses = obstacles();
    clauses.add(0, cause);
    return failure(reason, clauses);
  }

  /** Returns each reason for a refusal once, and then the broken links. */
  private List<String> obstacles() {
    Map<String, List<String>> byReason = new LinkedHashMap<>();
    for (Refusal refusal : refusals()) {
      byReason.computeIfAbsent(refusal.reason(), key -> new ArrayList<>()).add(refusal.user());
    }
    List<String> clauses = new ArrayList<>();
    byReason.forEach((why, users) -> clauses.add(LogText.list(users) + " refused: " + why));
    clauses.addAll(brokenLinks.values());
    return clauses;
  }

  private Outcome.Failed failure(Outcome.Reason reason, List<String> clauses) {
    List<PartyId> missing = absent.stream().filter(user -> !brokenLinks.containsKey(user)).toList();
    if (!missing.isEmpty()) {
      clauses.add("missing: " + LogText.list(roster.names(missing)));
    }
    if (!paid.isEmpty()) {
      clauses.add("already paid for this id: " + LogText.list(roster.names(paid)));
    }
    return new Outcome.Failed(id(), reason, String.join("; ", clauses), absentNames(), refusals());
  }
}
