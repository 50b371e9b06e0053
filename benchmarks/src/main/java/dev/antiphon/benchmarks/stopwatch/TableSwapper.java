package dev.antiphon.benchmarks.stopwatch;

import dev.antiphon.benchmarks.cluster.LoopbackFederation;
import dev.antiphon.benchmarks.cluster.UserFolder;
import dev.antiphon.benchmarks.stopwatch.UnevenCase.Cells;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Submission;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Times a case's query while the first user has one table or the other. */
final class TableSwapper {
  /** The release waits for both users, so more rows at the second could hide the first's time. */
  private static final int SECOND_USERS_ROWS = 2;

  private static final int WARM_UP_PAIRS = 2;
  private static final long SETTLE_MILLIS = 20;

  /** Which table the user had, and what the stopwatch saw. */
  record Observation(boolean isA, QueryTiming timing) {}

  private final LoopbackFederation federation;
  private final UnevenCase uneven;
  private final UserFolder user;
  private final ApiClient node;
  private final Path a;
  private final Path b;

  TableSwapper(LoopbackFederation federation, UnevenCase uneven) throws IOException {
    this.federation = federation;
    this.uneven = uneven;
    furnish(federation.folders(), uneven);
    federation.folders().get(1).client().reload();
    user = federation.folders().get(0);
    node = user.client();
    a = write("a.csv", uneven.a());
    b = write("b.csv", uneven.b());
  }

  /** Offers every user a few rows under the case's policy. */
  static void furnish(List<UserFolder> users, UnevenCase uneven) throws IOException {
    for (UserFolder user : users) {
      user.offer(
          user.write("few.csv", UnevenCase.HEADER, SECOND_USERS_ROWS, uneven.b()::line),
          uneven.policy(SECOND_USERS_ROWS));
    }
  }

  /**
   * Tosses a fair coin for each trial's table. If time says nothing of the table, the right guesses
   * are then exactly binomial, however the machine's speed drifts; a balanced order would not do.
   */
  List<Observation> observe(int trials) throws IOException, InterruptedException {
    long slowerLoad = 0;
    for (int pair = 0; pair < WARM_UP_PAIRS; pair++) {
      long first = load(a);
      time();
      slowerLoad = Math.max(first, load(b));
      time();
    }
    SecureRandom coin = new SecureRandom();
    List<Observation> observations = new ArrayList<>();
    for (int trial = 0; trial < trials; trial++) {
      boolean isA = coin.nextBoolean();
      // Loading may follow the cells, and is not what is measured. So every trial reloads, even the
      // same table, waits out the slower load, and throws its first query away.
      TimeUnit.NANOSECONDS.sleep(slowerLoad - load(isA ? a : b));
      time();
      observations.add(new Observation(isA, time()));
    }
    return observations;
  }

  private Path write(String name, Cells cells) throws IOException {
    return user.write(name, UnevenCase.HEADER, cells.rows(), cells::line);
  }

  /** Returns the nanoseconds that the node took. */
  private long load(Path table) throws IOException {
    user.offer(table, uneven.policy(uneven.a().rows()));
    long began = System.nanoTime();
    node.reload();
    return System.nanoTime() - began;
  }

  private QueryTiming time() throws InterruptedException {
    Thread.sleep(SETTLE_MILLIS);
    Submission submission = Submission.ofSql(uneven.query());
    return QueryTiming.of(() -> federation.ask(submission).seconds(), node);
  }
}
