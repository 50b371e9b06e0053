package dev.antiphon.benchmarks.cluster;

import dev.antiphon.node.http.Submission;
import dev.antiphon.protocol.mpc.Security;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.BiConsumer;

/** Compares the modes on one warm cluster of 5 processes. They take turns, so both see one load. */
public final class ModeBenchmark {
  private static final int WARM_UP = 60;
  private static final int TIMED = 101;

  private ModeBenchmark() {}

  /** Reports the median time of a sum in each mode, nearly all with noise made ahead. */
  public static void run(BiConsumer<String, String> row) throws IOException, InterruptedException {
    double[] passive = new double[WARM_UP + TIMED];
    double[] active = new double[WARM_UP + TIMED];
    try (LoopbackFederation federation = new LoopbackFederation(5, "256m")) {
      for (int i = 0; i < active.length; i++) {
        passive[i] = time(federation, Security.PASSIVE);
        active[i] = time(federation, Security.ACTIVE);
      }
    }
    row.accept(
        "A sum on 5 users with noise made ahead, passive and active; medians of " + TIMED,
        String.format(
            Locale.ROOT,
            "%.0f ms, %.0f ms: %.2f times",
            1000 * median(passive),
            1000 * median(active),
            median(active) / median(passive)));
  }

  private static double time(LoopbackFederation federation, Security mode) {
    return federation.time(Submission.of(ClusterBenchmarks.sum("1")).withSecurity(mode));
  }

  private static double median(double[] seconds) {
    return Arrays.stream(seconds).skip(WARM_UP).sorted().toArray()[TIMED / 2];
  }
}
