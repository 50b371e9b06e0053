package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.crypto.internal.Shamir;
import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.StorageException;
import dev.antiphon.protocol.round.internal.terms.Seals;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A committed round, which is never run again: it collects the holders' shares, calling them anew
 * for as long as it takes, then opens the reports and publishes.
 */
public final class Opening implements ServerSession.Listener {
  final Commit commit;
  public final Terms terms;
  private final PlannedQuery planned;

  private final ServerContext server;
  private final Map<Integer, byte[]> shares = new TreeMap<>();
  private @Nullable ServerSession session;
  private long calledAt;
  private long bytesAtCommit;
  private Outcome.@Nullable Waiting waiting;
  private boolean published;

  /**
   * Goes on in the attempt's own session, or, after a restart, calls the holders at the next tick.
   */
  public Opening(
      ServerContext server,
      Commit commit,
      TranslatedQuery query,
      Terms terms,
      @Nullable ServerSession attempt) {
    this.server = server;
    this.commit = commit;
    this.terms = terms;
    planned = query.planned(terms);
    session = attempt;
    if (attempt != null) {
      calledAt = server.endpoint.now();
      bytesAtCommit = attempt.conversation.bytesAtServer();
      attempt.handOver(this);
      holders().forEach(this::onHello);
    }
  }

  public boolean isPublished() {
    return published;
  }

  /** Returns why it is waiting, once the holders have had their time. */
  public Optional<Outcome.Waiting> waiting() {
    return Optional.ofNullable(waiting);
  }

  @Override
  public void onHello(PartyId user) {
    if (terms.roles.rank(user) < terms.holders()) {
      Objects.requireNonNull(session).send(user, new Message.Open(commit.attempt()));
    }
  }

  @Override
  public void onMessage(PartyId user, Message message) {
    int rank = terms.roles.rank(user);
    if (message instanceof Message.Shares handed && rank < terms.holders()) {
      Sizes.require(handed.shares(), terms.roles.size() * Shamir.SHARE_BYTES);
      shares.put(rank, handed.shares());
      if (shares.size() >= terms.roles.threshold()) {
        try {
          publish();
        } catch (StorageException | IllegalArgumentException e) {
          await("the server cannot publish it: " + e.getMessage());
        }
      }
    } else if (message instanceof Message.Refuse refusal) {
      server.log(commit.round(), name(user) + " cannot open: " + refusal.reason());
    }
  }

  @Override
  public void onMalformed(PartyId user) {
    server.log(commit.round(), "a message from " + name(user) + " does not fit the protocol");
  }

  public void tick() {
    if (session != null) {
      if (server.endpoint.now() - calledAt < server.timing.silence().toMillis()) {
        return;
      }
      session.abandon();
      int needed = terms.roles.threshold() - shares.size();
      if (needed > 0) {
        await(
            "it needs the shares of "
                + needed
                + " more of its holders: "
                + LogText.list(missing()));
      }
    }
    calledAt = server.endpoint.now();
    bytesAtCommit = 0;
    // The other participants are called too, so that they hear of the release.
    session = server.call(commit.round(), terms.roles.first(terms.roles.size()), this);
  }

  private void publish() {
    ServerSession current = Objects.requireNonNull(session);
    Seals seals = new Seals(commit.round(), commit.attempt());
    List<byte[]> secrets = Shamir.combine(shares, terms.roles.size());
    long[] sum = new long[terms.plan.dimension()];
    for (int rank = 0; rank < secrets.size(); rank++) {
      Optional<long[]> report = seals.open(rank, secrets.get(rank), commit.reports().get(rank));
      if (report.isEmpty()) {
        shares.clear();
        await("the holders' shares do not open the report of " + name(terms.roles.at(rank)));
        return;
      }
      Words.add(report.get(), sum);
    }
    Release release =
        new Release(
            commit.round(),
            terms.fingerprint(),
            planned.result(sum, commit.rows(), commit.accuracy(), terms.security()),
            server.roster().names(terms.roles.first(terms.roles.size())),
            commit.absent(),
            commit.refusals(),
            commit.attempts(),
            commit.bytes() + current.conversation.bytesAtServer() - bytesAtCommit);
    server.store.publish(release);

    Optional<Release> whole =
        terms.isOfFit() ? server.fits.onReleased(release) : Optional.of(release);
    published = true;
    whole
        .flatMap(told -> ReleaseNotice.of(told, terms.plan.dimension()))
        .ifPresent(current::sendToAll);
    current.close(true);
    server.log(commit.round(), "released, with " + terms.roles.size() + " users");
    whole.ifPresent(told -> server.announce(new Outcome.Released(told, false)));
  }

  private void await(String cause) {
    boolean first = waiting == null;
    waiting =
        new Outcome.Waiting(commit.round(), "the round is committed, but " + cause, missing());
    if (first) {
      server.log(commit.round(), waiting.message());
      server.announce(waiting);
    }
  }

  private List<PartyId> holders() {
    return terms.roles.first(terms.holders());
  }

  private List<String> missing() {
    return server
        .roster()
        .names(holders().stream().filter(h -> !shares.containsKey(terms.roles.rank(h))).toList());
  }

  private String name(PartyId user) {
    return server.roster().member(user).name();
  }
}
