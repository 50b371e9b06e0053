package dev.antiphon.benchmarks;

import dev.antiphon.node.Federation;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Release;
import java.util.List;
import java.util.stream.IntStream;

/** Ten users, each with one row of a million coordinates under an L1 bound. */
public final class LongVector {
  private static final int COORDINATES = 1_000_000;

  private LongVector() {}

  public static void main(String[] args) {
    ColumnNames names = ColumnNames.numbered("w", 0, COORDINATES);
    List<UserData> users =
        IntStream.range(0, 10)
            .mapToObj(
                user ->
                    UserData.ofRows(
                        names,
                        IntStream.range(0, COORDINATES)
                            .mapToDouble(i -> (i + user) % 7 - 3)
                            .toArray()))
            .toList();
    try (Federation federation = Federation.start(users)) {
      Release release = federation.run(Query.l1Vector(names, 1).epsilon(Epsilon.of(1)).build());
      System.out.println(release.result().estimates().size());
    }
  }
}
