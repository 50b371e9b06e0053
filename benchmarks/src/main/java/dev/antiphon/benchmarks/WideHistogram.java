package dev.antiphon.benchmarks;

import dev.antiphon.node.Federation;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Release;
import java.util.Collections;
import java.util.stream.IntStream;

/** Five users and a histogram of 100,000 cells, at epsilon 1 for the whole query. */
public final class WideHistogram {
  private WideHistogram() {}

  public static void main(String[] args) {
    double[] edges = IntStream.range(0, 100_000).asDoubleStream().toArray();
    try (Federation federation =
        Federation.start(Collections.nCopies(5, UserData.of("v", edges)))) {
      Release release = federation.run(Query.histogram("v", edges).epsilon(Epsilon.of(1)).build());
      System.out.println(release.result().estimates().size());
    }
  }
}
