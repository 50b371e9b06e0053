package dev.antiphon.benchmarks;

import dev.antiphon.node.Federation;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import java.util.List;
import java.util.stream.IntStream;

/** Ten users, each with one row of a million coordinates under an L1 bound. */
public final class LongVector {
  /** Three users, each with one row of 100,000 coordinates under an L2 bound. */
  public static final class UnderL2 {
    private UnderL2() {}

    public static void main(String[] args) {
      ColumnNames names = ColumnNames.numbered("w", 0, 100_000);
      run(3, names, Query.l2Vector(names, 1).delta(Delta.of("1e-6")));
    }
  }

  private LongVector() {}

  public static void main(String[] args) {
    ColumnNames names = ColumnNames.numbered("w", 0, 1_000_000);
    run(10, names, Query.l1Vector(names, 1));
  }

  private static void run(int users, ColumnNames names, Query.Builder query) {
    int width = names.asList().size();
    List<UserData> rows =
        IntStream.range(0, users)
            .mapToObj(
                user ->
                    UserData.ofRows(
                        names,
                        IntStream.range(0, width).mapToDouble(i -> (i + user) % 7 - 3).toArray()))
            .toList();
    try (Federation federation = Federation.start(rows)) {
      System.out.println(
          federation.run(query.epsilon(Epsilon.of(1)).build()).result().estimates().size());
    }
  }
}
