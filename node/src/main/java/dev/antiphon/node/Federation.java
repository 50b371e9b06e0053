package dev.antiphon.node;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.UserMachine;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.ActorSystem;
import org.jspecify.annotations.Nullable;

/**
 * A server and its users as actors in this process, running the real protocol with its MPC and its
 * encryption, with no socket.
 *
 * <p>It is for trying things out and for research. All the data is in this process, so it protects
 * nothing from this machine, and it keeps no budget. It runs one call at a time.
 */
public final class Federation implements AutoCloseable {
  /** The collusion bound unless one is set, or the users are too few for it. */
  public static final int DEFAULT_COLLUSION = 7;

  private static final Duration LONGEST_ROUND = Duration.ofDays(1);

  /** A round of noise samples holds at most this many values, over all users. */
  private static final int BLOCK_VALUES = 1 << 19;

  private final int users;
  private final int collusion;
  private volatile List<UserData> data;
  private final int ahead;
  private final Security security;
  private final DoubleConsumer progress;
  private final LocalParties parties;
  private final Map<String, long[][]> blocks = new ConcurrentHashMap<>();

  /** Each user's rows, read once for all the rounds of a fit. */
  private final Map<Integer, Tally> fitted = new ConcurrentHashMap<>();

  private final AtomicReference<@Nullable RuntimeException> dataError = new AtomicReference<>();
  private volatile DoubleConsumer roundProgress = fraction -> {};
  private long rounds;

  private Federation(Builder builder, List<? extends UserData> data) {
    users = data.size();
    this.data = List.copyOf(data);
    if (users < 2) {
      throw new IllegalArgumentException("a federation needs at least 2 users, not " + users);
    }
    collusion = builder.collusion < 0 ? Math.min(users - 1, DEFAULT_COLLUSION) : builder.collusion;
    if (collusion >= users) {
      throw new IllegalArgumentException(
          "the collusion bound must be below the number of users ("
              + users
              + "), not "
              + collusion);
    }
    Planner.of(users, collusion, users).requireHeap();
    ahead = builder.ahead;
    security = builder.security;
    progress = builder.progress;
    SecureRandom random = new SecureRandom();
    Identity server = Identity.generate(random);
    List<Identity> identities =
        Stream.generate(() -> Identity.generate(random)).limit(users).toList();
    Roster roster = Roster.of(server, identities);
    Timing timing = timing(users, collusion);
    List<UserMachine> machines = new ArrayList<>();
    for (int i = 0; i < users; i++) {
      int user = i;
      machines.add(
          UserMachine.builder(roster, identities.get(i), watched(i))
              .policy(Policy.unrestricted())
              .timing(timing)
              .noiseSink((round, noise) -> block(round)[user] = noise)
              .onProgress(i == 0 ? fraction -> roundProgress.accept(fraction) : fraction -> {})
              .build());
    }
    parties =
        new LocalParties(
            builder.system,
            outcomes ->
                ServerMachine.builder(roster, server, outcomes)
                    .store(new NoStore())
                    .onFitProgress(progress)
                    .timing(timing)
                    .build(),
            machines);
  }

  /** Starts the settings of a federation. */
  public static Builder builder() {
    return new Builder();
  }

  /** Starts a federation with the default settings, and one user for each element. */
  public static Federation start(List<? extends UserData> data) {
    return builder().start(data);
  }

  /** Returns the collusion bound. */
  public int collusion() {
    return collusion;
  }

  /**
   * Runs a round among all the users.
   *
   * @throws IllegalArgumentException if the query does not fit the users, their columns or the heap
   * @throws RoundFailedException if the round fails
   */
  public synchronized Release run(Query query) {
    if (query.statistic() instanceof NoiseSamples) {
      throw new IllegalArgumentException("noise samples have no release: draw them with noise()");
    }
    if (query.statistic().unit().protectsPeople()) {
      // The users keep their row counts from the server, but the caller has them, and can rule out
      // wrapping.
      Objects.requireNonNull(
          Planner.of(users, collusion, data.stream().mapToLong(UserData::rows).sum())
              .forecast(query));
    }
    Planner.of(users, collusion, users).requireHeap(query, security);
    roundProgress = query.statistic() instanceof Model ? fraction -> {} : progress;
    return finish(submit(query, ahead), Outcome.Released.class).release();
  }

  /**
   * Gives each user new rows, for this round and those after it, and runs the round. The users keep
   * their set-up, so this is much quicker than a new federation.
   */
  public synchronized Release run(Query query, List<? extends UserData> rows) {
    if (rows.size() != users) {
      throw new IllegalArgumentException(
          "there are " + users + " users, and rows for " + rows.size());
    }
    data = List.copyOf(rows);
    return run(query);
  }

  /**
   * Draws noise samples with the real protocol, and collects every user's noise, as no party of a
   * real federation can. Memory does not grow with their number.
   *
   * @param query a query of {@link NoiseSamples}, whose own number of samples is ignored
   * @param consumer takes, on the calling thread, blocks with a row of ring elements for each user
   */
  public synchronized NoiseRun noise(Query query, long samples, Consumer<long[][]> consumer) {
    if (!(query.statistic() instanceof NoiseSamples wanted) || samples < 1) {
      throw new IllegalArgumentException("drawing noise needs a query of at least one sample");
    }
    long start = System.nanoTime();
    long bytesBefore = parties.bytesSent();
    int size = Math.max(64, Integer.highestOneBit(BLOCK_VALUES / users));
    Planner.of(users, collusion, users)
        .requireHeap(
            query.withStatistic(
                new NoiseSamples((int) Math.min(size, samples), wanted.sensitivity())),
            security);
    int messageRounds = 0;
    long[][] ready = null;
    for (long done = 0; done < samples; done += size) {
      int count = (int) Math.min(size, samples - done);
      long before = done;
      roundProgress = fraction -> progress.accept((before + fraction * count) / samples);
      Statistic part = new NoiseSamples(count, wanted.sensitivity());
      CompletableFuture<Outcome> next = submit(query.withStatistic(part), 0);
      if (ready != null) {
        consumer.accept(ready);
      }
      Outcome.NoiseMade made = finish(next, Outcome.NoiseMade.class);
      messageRounds = Math.max(messageRounds, made.rounds());
      ready = block(made.id());
      blocks.clear();
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    consumer.accept(Objects.requireNonNull(ready));
    int andGates = Planner.of(users, collusion, 0).forecast(query).andGates();
    return new NoiseRun(
        samples, andGates, messageRounds, parties.bytesSent() - bytesBefore, seconds);
  }

  /** Stops the actors, and the actor system if the federation made it. */
  @Override
  public void close() {
    parties.close();
  }

  private CompletableFuture<Outcome> submit(Query query, int samplesAhead) {
    dataError.set(null);
    fitted.clear();
    Request request =
        Request.of("round-" + ++rounds, query)
            .withCollusion(collusion)
            .withSecurity(security)
            .withMinUsers(users)
            .withAhead(samplesAhead);
    return parties.submit(request, LONGEST_ROUND.plusHours(1));
  }

  private <T extends Outcome> T finish(CompletableFuture<Outcome> round, Class<T> wanted) {
    Outcome outcome = LocalParties.await(round);
    fitted.clear();
    if (outcome instanceof Outcome.Waiting waiting) {
      throw new RoundFailedException(waiting.message());
    }
    if (outcome instanceof Outcome.Failed failed) {
      RuntimeException error = dataError.get();
      if (error != null) {
        throw error;
      }
      throw failed.reason() == Outcome.Reason.INVALID
          ? new IllegalArgumentException(failed.message())
          : new RoundFailedException(failed.message());
    }
    return wanted.cast(outcome);
  }

  private long[][] block(String round) {
    return blocks.computeIfAbsent(round, id -> new long[users][]);
  }

  /** A user tells the server nothing of an error in its data; here the caller owns that data. */
  private UserData watched(int user) {
    return new UserData() {
      @Override
      public long rows() {
        return data.get(user).rows();
      }

      @Override
      public Tally tally(Statistic statistic) {
        try {
          return statistic instanceof Model
              ? fitted.computeIfAbsent(user, fresh -> data.get(user).tally(statistic))
              : data.get(user).tally(statistic);
        } catch (RuntimeException e) {
          dataError.set(e);
          throw e;
        }
      }
    };
  }

  /** Nothing is lost in one process, so deadlines only have to outlast everyone's computing. */
  private static Timing timing(int users, int collusion) {
    long pairs = (collusion + 1L) * (collusion + 1L);
    Duration resend = Duration.ofMillis(Math.min(3_600_000, 30_000 + 20L * users + 50 * pairs));
    return new Timing(resend, resend.multipliedBy(2), resend.multipliedBy(4), LONGEST_ROUND);
  }

  /** The settings of a federation. */
  public static final class Builder {
    private int collusion = -1;
    private int ahead;
    private Security security = Security.PASSIVE;
    private DoubleConsumer progress = fraction -> {};
    private @Nullable ActorSystem<?> system;

    private Builder() {}

    /** Sets how many users may pool what they see with the server. */
    public Builder collusion(int bound) {
      if (bound < 0) {
        throw new IllegalArgumentException("the collusion bound cannot be negative");
      }
      collusion = bound;
      return this;
    }

    /** Sets the mode of every round. The default is {@link Security#PASSIVE}. */
    public Builder security(Security mode) {
      security = Objects.requireNonNull(mode);
      return this;
    }

    /** Sets how many samples are made ahead for later queries; see {@link Request#withAhead}. */
    public Builder ahead(int samples) {
      ahead = samples;
      return this;
    }

    /** Reports the fraction of a call's samples that are done, from an actor's thread. */
    public Builder onProgress(DoubleConsumer listener) {
      progress = listener;
      return this;
    }

    /**
     * Spawns the actors in the caller's own system, which closing the federation leaves running.
     */
    public Builder system(ActorSystem<?> callers) {
      system = callers;
      return this;
    }

    /** Starts the server, and one user for each element. */
    public Federation start(List<? extends UserData> data) {
      return new Federation(this, data);
    }
  }
}
