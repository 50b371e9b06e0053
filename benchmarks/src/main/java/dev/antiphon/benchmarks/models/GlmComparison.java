package dev.antiphon.benchmarks.models;

import dev.antiphon.benchmarks.cluster.LoopbackFederation;
import dev.antiphon.benchmarks.cluster.UserFolder;
import dev.antiphon.node.http.Submission;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Times a logistic model of a million rows on loaded nodes over HTTP, and then in R while the nodes
 * are idle.
 */
public final class GlmComparison {
  private static final int USERS = 3;
  private static final int ROWS = 1_000_002 / USERS;
  private static final int TIMED = 3;

  private static final Study STUDY =
      new Study(
          "speed",
          "stays.csv",
          "died ~ age + bmi + pressure + sex + smoker",
          Family.LOGISTIC,
          "died=0,1 age=20:90 bmi=15:45 pressure=90:180 sex=f,m smoker=no,yes");

  private static final String POLICY =
      """
      columns = [
        { name = died, type = number }, { name = age, type = number }, { name = bmi, type = number }
        { name = pressure, type = number }, { name = sex, type = text }, { name = smoker, type = text }
      ]
      gaussian-budget = 100
      delta = 1e-6
      """;

  private GlmComparison() {}

  /** Reports the times and their ratio, and how far the last fit is from R's. */
  public static void run(BiConsumer<String, String> row) throws IOException, InterruptedException {
    List<Path> files = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(1);
    LoopbackFederation.Furnisher tables =
        users -> {
          for (UserFolder user : users) {
            Path file =
                user.write(
                    STUDY.file(), "died,age,bmi,pressure,sex,smoker", ROWS, unused -> stay(random));
            user.offer(file, POLICY);
            files.add(file);
          }
        };
    try (LoopbackFederation federation = new LoopbackFederation(USERS, "1g", tables)) {
      federation.awaitIdle();
      List<LoopbackFederation.Timed> runs =
          Stream.generate(() -> federation.ask(Submission.ofSql(STUDY.query())))
              .limit(1 + TIMED)
              .toList();
      double warm =
          runs.stream()
              .skip(1)
              .mapToDouble(LoopbackFederation.Timed::seconds)
              .sorted()
              .toArray()[TIMED / 2];
      federation.awaitIdle();
      Study.Exact exact = STUDY.exact(files, TIMED);
      ModelFit fit = Objects.requireNonNull(runs.get(TIMED).release().result().fit());
      row.accept(
          "A logistic model of 1,000,000 rows on 3 loaded nodes: the first fit; the median of 3 more",
          String.format(
              Locale.ROOT,
              "%.1f s; %.1f s, in %d rounds",
              runs.get(0).seconds(),
              warm,
              fit.rounds()));
      row.accept(
          "R's glm on the pooled table, the best of 3; Antiphon's first and warm fits over that",
          String.format(
              Locale.ROOT,
              "%.1f s; %.1f and %.1f times",
              exact.seconds(),
              runs.get(0).seconds() / exact.seconds(),
              warm / exact.seconds()));
      row.accept(
          "The slope furthest from R's, in standard errors",
          String.format(
              Locale.ROOT, "%.2f", Study.distances(fit, exact).map(Math::abs).max().orElseThrow()));
      for (UserFolder user : federation.folders()) {
        row.accept("Overruns of the clock of " + user.name(), user.overruns());
      }
    }
  }

  private static String stay(SplittableRandom random) {
    int age = 20 + random.nextInt(71);
    int bmi = 150 + random.nextInt(301);
    int pressure = 90 + random.nextInt(91);
    boolean male = random.nextBoolean();
    boolean smoker = random.nextInt(4) == 0;
    double odds =
        Math.exp(
            -6
                + 0.04 * age
                + 0.003 * bmi
                + 0.01 * pressure
                + (male ? 0.3 : 0)
                + (smoker ? 0.6 : 0));
    return (random.nextDouble() < odds / (1 + odds) ? 1 : 0)
        + ","
        + age
        + ","
        + BigDecimal.valueOf(bmi, 1)
        + ","
        + pressure
        + (male ? ",m" : ",f")
        + (smoker ? ",yes" : ",no");
  }
}
