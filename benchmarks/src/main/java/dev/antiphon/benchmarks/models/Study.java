package dev.antiphon.benchmarks.models;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.sql.Formula;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A model of a CSV file, in a form that both Antiphon and R can fit.
 *
 * @param declared words such as {@code age=20:80} for bounds, and {@code sex=F,M} for keys
 */
record Study(String name, String file, String formula, Family family, String declared) {
  /** R's slopes, their standard errors, and the least seconds of its fits. */
  record Exact(double[] slopes, double[] errors, double seconds) {}

  SqlQuery query() {
    SqlQuery query =
        SqlQuery.of(Formula.model(formula).withFamily(family), Epsilon.of(1))
            .withDelta(Delta.of("1e-6"));
    for (String column : declared.split(" ", -1)) {
      String[] words = column.split("[=:]", -1);
      query =
          words.length == 3
              ? query.withBounds(words[0], words[1], words[2])
              : query.withKeys(words[0], List.of(words[1].split(",", -1)));
    }
    return query;
  }

  /** Has R fit the pooled rows of some files, clamped alike, so many times. */
  Exact exact(List<Path> files, int times) throws IOException, InterruptedException {
    StringBuilder script =
        new StringBuilder("d <- do.call(rbind, lapply(commandArgs(TRUE), read.csv))\n");
    for (String column : declared.split(" ", -1)) {
      String[] words = column.split("[=:]", -1);
      script.append(
          words.length == 3
              ? "d$%1$s <- pmin(pmax(d$%1$s, %2$s), %3$s)\n".formatted(words[0], words[1], words[2])
              : "d$%1$s <- factor(d$%1$s, strsplit('%2$s', ',')[[1]])\n"
                  .formatted(words[0], words[1]));
    }
    String fit =
        switch (family) {
          case LINEAR -> "glm(%s, gaussian, d)";
          case LOGISTIC -> "glm(%s, binomial, d)";
          case POISSON -> "glm(%s, quasipoisson, d)";
          case HAZARDS -> "survival::coxph(%s, d)";
        };
    script.append(
        """
        Surv <- function(time, event) survival::Surv(time, as.integer(event) - 1)
        seconds <- sapply(seq_len(%s), function(i) system.time(fit <<- %s)[['elapsed']])
        slopes <- names(coef(fit)) != '(Intercept)'
        cat(coef(fit)[slopes], '\\n')
        cat(sqrt(diag(vcov(fit)))[slopes], '\\n')
        cat(min(seconds), '\\n')
        """
            .formatted(times, fit.formatted(formula)));
    ProcessBuilder builder =
        new ProcessBuilder("Rscript", "-").redirectError(ProcessBuilder.Redirect.INHERIT);
    files.forEach(one -> builder.command().add(one.toAbsolutePath().toString()));
    Process r = builder.start();
    try (OutputStream in = r.getOutputStream()) {
      in.write(script.toString().getBytes(UTF_8));
    }
    List<double[]> lines =
        new String(r.getInputStream().readAllBytes(), UTF_8)
            .lines()
            .map(
                line ->
                    Arrays.stream(line.strip().split(" ", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .toList();
    if (r.waitFor() != 0) {
      throw new IllegalStateException("R could not fit " + formula);
    }
    return new Exact(lines.get(0), lines.get(1), lines.get(2)[0]);
  }

  /** Returns how far each slope is from the exact one, in that one's standard errors. */
  static DoubleStream distances(ModelFit fit, Exact exact) {
    int first = fit.coefficients().size() - exact.slopes().length;
    return IntStream.range(0, exact.slopes().length)
        .mapToDouble(
            i ->
                (fit.coefficients().get(first + i).estimate() - exact.slopes()[i])
                    / exact.errors()[i]);
  }
}
