package dev.antiphon.benchmarks.accuracy;

import dev.antiphon.node.Federation;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Independent releases of one aggregate by the real protocol. A round holds many: each group is a
 * copy of the table with ids of its own. With one row a person, groups cost no epsilon.
 */
final class ProtocolReleases {
  private static final int USERS = 3;
  private static final int COPIES = 500;

  private ProtocolReleases() {}

  /** Returns so many releases of a call on the column {@code x}, whose bounds are 0 and most. */
  static double[] of(String call, double[] values, int most, int trials) {
    Query copies = query("SELECT " + call + " FROM data GROUP BY trial", most);
    if (!errors(copies).equals(errors(query("SELECT " + call + " FROM data", most)))) {
      throw new IllegalStateException("the groups have other noise than the plain query");
    }
    List<UserData> users =
        IntStream.range(0, USERS)
            .mapToObj(user -> UserData.of(rows(user, values).tally(copies.statistic())))
            .toList();
    DoubleStream.Builder releases = DoubleStream.builder();
    try (Federation federation = Federation.start(users)) {
      for (int done = 0; done < trials; done += COPIES) {
        Objects.requireNonNull(federation.run(copies).result().table())
            .rows()
            .forEach(row -> releases.add(row.get(0).number()));
      }
    }
    return releases.build().limit(trials).toArray();
  }

  private static Query query(String sql, int most) {
    return SqlQuery.of(sql, Epsilon.of(1))
        .withPerson("id", 1)
        .withBounds("x", Bounds.of(0, most))
        .withKeys("trial", IntStream.range(0, COPIES).mapToObj(Integer::toString).toList())
        .compile();
  }

  private static List<Map<String, Double>> errors(Query query) {
    return Explanation.of(query, USERS, USERS - 1, 1).parts().stream()
        .map(PartSummary::expectedErrors)
        .toList();
  }

  private static UserData rows(int user, double[] values) {
    int[] ids =
        IntStream.range(0, COPIES * values.length).filter(id -> id % USERS == user).toArray();
    return UserData.builder()
        .text("id", IntStream.of(ids).mapToObj(Integer::toString).toArray(String[]::new))
        .numbers(
            "trial", IntStream.of(ids).map(id -> id / values.length).asDoubleStream().toArray())
        .numbers("x", IntStream.of(ids).mapToDouble(id -> values[id % values.length]).toArray())
        .build();
  }
}
