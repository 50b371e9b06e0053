package dev.antiphon.protocol.round;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.internal.clock.Pace;
import dev.antiphon.protocol.round.internal.clock.PublicClock;
import dev.antiphon.protocol.round.internal.noise.NoiseContext;
import dev.antiphon.protocol.round.internal.terms.PartySettings;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.user.LedgerRules;
import dev.antiphon.protocol.round.internal.user.RoundTotals;
import dev.antiphon.protocol.round.internal.user.UncheckedAttempts;
import dev.antiphon.protocol.round.internal.user.UserContext;
import dev.antiphon.protocol.round.internal.user.UserSession;
import dev.antiphon.protocol.round.internal.wire.LogText;
import java.security.SecureRandom;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A user as a state machine. It checks each proposal against its own policy and budget, makes its
 * noise with the other users, and sends a sealed report. It writes to its store before it returns
 * the packets that depend on the write.
 *
 * <p>It works on one attempt at a time. After a crash, build a new one on the same store.
 */
public final class UserMachine implements Party {
  private static final int MAX_SESSIONS = 32;

  private UserContext user;
  private final Endpoint endpoint;
  private final long maxUnfinished;

  /** In the order of their invitations. */
  private final Map<UUID, UserSession> sessions = new LinkedHashMap<>();

  private long nextTick = NEVER;

  private UserMachine(UserContext user, long maxUnfinished) {
    this.maxUnfinished = maxUnfinished;
    this.user = user;
    this.endpoint = user.endpoint();
  }

  /** Prepares the user of the roster that has this identity. */
  public static Builder builder(Roster roster, Identity identity, UserData data) {
    return new Builder(roster, identity, data);
  }

  @Override
  public PartyId id() {
    return endpoint.self();
  }

  @Override
  public List<Packet> receive(byte[] packet, long now) {
    return endpoint.handle(now, () -> route(packet));
  }

  @Override
  public List<Packet> tick(long now) {
    return endpoint.handle(
        now,
        () -> {
          user.pace().tick();
          sessions.values().forEach(UserSession::tick);
          sessions.values().removeIf(UserSession::isClosed);
          nextTick = now + user.timing().tickMillis();
        });
  }

  @Override
  public long nextTick() {
    return Math.min(user.pace().nextTick(), sessions.isEmpty() ? NEVER : nextTick);
  }

  @Override
  public Traffic traffic() {
    return endpoint.traffic();
  }

  /**
   * Takes new rows and a new policy. An attempt that has begun keeps its rows, and pays only if the
   * new policy agrees. A round that is paid for keeps its totals and its row count.
   *
   * @param check runs once the rows are known to fit the policy; if it throws, nothing changes
   * @throws IllegalArgumentException if there are more rows than the policy's cap
   */
  public void reload(UserData data, Policy policy, Runnable check) {
    requireWithinCap(data, policy);
    UserData arranged = data.arranged(policy.schema().person());
    check.run();
    user.ledger().adopt(policy);
    forgetReplacedRows();
    user = user.with(arranged, policy);
  }

  /**
   * Lets go of the rows that an earlier {@link #reload} replaced, and that a fit still uses. Call
   * it before loading again, so that no more than two tables are ever in memory.
   */
  public void forgetReplacedRows() {
    user.totals().dropOtherSnapshots();
  }

  private static void requireWithinCap(UserData data, Policy policy) {
    if (policy.rowCap() > 0 && data.rows() > policy.rowCap()) {
      throw new IllegalArgumentException(
          "the data has more rows than the policy's cap of " + policy.rowCap() + "; raise row-cap");
    }
  }

  private void route(byte[] packet) {
    Header header = endpoint.admit(packet);
    if (header == null) {
      return;
    }
    UserSession session = sessions.get(header.conversation());
    if (session != null) {
      session.receive(header, packet);
      if (header.from().isServer()
          && sessions.values().stream().mapToLong(UserSession::unfinished).sum() > maxUnfinished) {
        session.overflow();
      }
      if (session.isClosed()) {
        sessions.remove(header.conversation());
      }
    } else if (header.kind() == Header.Kind.INVITATION) {
      Conversation conversation = Conversation.join(endpoint, header, packet);
      if (conversation != null) {
        add(conversation);
      }
    } else {
      endpoint.countMisaddressed();
    }
  }

  private void add(Conversation conversation) {
    if (sessions.isEmpty()) {
      nextTick = endpoint.now() + user.timing().tickMillis();
    }
    if (sessions.size() == MAX_SESSIONS) {
      UserSession oldest = sessions.values().iterator().next();
      UserSession dropped =
          sessions.values().stream().filter(UserSession::isUnproven).findFirst().orElse(oldest);
      dropped.retire();
      sessions.values().remove(dropped);
    }
    sessions.put(conversation.id(), new UserSession(user, conversation, this::retireEarlier));
  }

  /**
   * The server runs one attempt at a time, so a proposal proves that every attempt which was joined
   * earlier is over. Retiring those keeps their late packets from replacing newer key shares.
   * Whatever a server sends, at most one session works: those invited earlier are retired here, and
   * one invited later that had a proposal has retired this one.
   */
  private void retireEarlier(UserSession proposed) {
    sessions.values().stream()
        .takeWhile(session -> session != proposed)
        .forEach(UserSession::retire);
  }

  /** The settings of a user. Only the policy has no default. */
  public static final class Builder {
    private final PartySettings settings;
    private final UserData data;
    private UserStore store = UserStore.inMemory();

    private DoubleConsumer progress = fraction -> {};

    private DataOwner owner = new DataOwner() {};

    private Runnable onFailedCheck = () -> {};

    private Runnable onUncheckedAttempt = () -> {};
    private Runnable onOverrun = () -> {};
    private Function<Endpoint, Pace> pace = endpoint -> Pace.AT_ONCE;
    private @Nullable Policy policy;

    private @Nullable NoiseSink sink;

    /**
     * What the server may have sent of messages that are not whole, and so cannot be judged yet.
     */
    long maxUnfinished = Runtime.getRuntime().maxMemory() / 32;

    private Builder(Roster roster, Identity identity, UserData data) {
      settings = new PartySettings(roster, identity);
      this.data = data;
    }

    /** Sets what the user agrees to. */
    public Builder policy(Policy value) {
      policy = value;
      return this;
    }

    /** Sets the durable store. The default is in memory. */
    public Builder store(UserStore value) {
      store = value;
      return this;
    }

    /** Gives the owner a say in each query. By default the policy alone decides. */
    public Builder owner(DataOwner value) {
      owner = value;
      return this;
    }

    /** Sets the deadlines. The default is {@link Timing#standard}. */
    public Builder timing(Timing value) {
      settings.timing = value;
      return this;
    }

    /** Sets the source of secrets. Whoever can predict it learns all that this user knows. */
    public Builder random(SecureRandom value) {
      settings.random = value;
      return this;
    }

    /** Agrees to rounds of noise samples, and says where this user's own samples go. */
    public Builder noiseSink(NoiseSink value) {
      sink = value;
      return this;
    }

    /**
     * Reports, if this user is a contributor, the fraction of an attempt's samples that are done.
     */
    public Builder onProgress(DoubleConsumer value) {
      progress = value;
      return this;
    }

    /** Hears, during an event, each time that this user sees a check against cheating fail. */
    public Builder onFailedCheck(Runnable value) {
      onFailedCheck = value;
      return this;
    }

    /** Hears of each active attempt that ends before this user's checks are through. */
    public Builder onUncheckedAttempt(Runnable value) {
      onUncheckedAttempt = value;
      return this;
    }

    /**
     * Turns on the public clock. The user then adds up its rows and draws its own noise on the
     * worker, and sends what follows at a time that it fixed beforehand, from the query and its
     * public number of rows. With no clock it does both at once, and the time of its report shows
     * how long they took.
     *
     * @param worker runs a task on another thread, with no wait
     * @param nanoTime a stopwatch such as {@code System::nanoTime}, for timing made-up rows
     */
    public Builder clock(Consumer<Runnable> worker, LongSupplier nanoTime) {
      pace = endpoint -> new PublicClock(worker, nanoTime, endpoint::now, this::tellOfOverrun);
      return this;
    }

    /** Hears each time that the {@link #clock} runs out before the work is done. */
    public Builder onOverrun(Runnable value) {
      onOverrun = value;
      return this;
    }

    /** Takes a line for each notable event. No line holds a secret or a data value. */
    public Builder log(Consumer<String> value) {
      settings.log = value;
      return this;
    }

    /** Builds the machine. */
    public UserMachine build() {
      if (policy == null) {
        throw new IllegalStateException("a user needs a policy");
      }
      requireWithinCap(data, policy);
      Endpoint endpoint = settings.endpoint(false);
      NoiseContext noise = new NoiseContext(endpoint.self(), endpoint.random(), progress);
      return new UserMachine(
          new UserContext(
              endpoint,
              settings.timing,
              policy,
              new RoundTotals(data.arranged(policy.schema().person())),
              new LedgerRules(policy, store, owner),
              owner,
              summary(store, owner),
              proposal -> TranslatedQuery.of(proposal).forUser(),
              noise,
              pace.apply(endpoint),
              new UncheckedAttempts(onUncheckedAttempt),
              sink,
              onFailedCheck,
              settings.log),
          maxUnfinished);
    }

    private void tellOfOverrun(String round) {
      settings.log.accept(
          LogText.event(
              round,
              "its work overran the clock, so its time is doubled; the machine may be too busy"));
      onOverrun.run();
    }

    private static Function<Policy, PolicySummary> summary(UserStore store, DataOwner owner) {
      return policy -> policy.summary(store, owner);
    }
  }
}
