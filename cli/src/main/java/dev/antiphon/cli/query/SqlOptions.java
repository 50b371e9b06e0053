package dev.antiphon.cli.query;

import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import picocli.CommandLine.Option;

/** The flags of {@code sql}. */
public final class SqlOptions extends DeclaringOptions {
  @Option(
      names = "--null-keys",
      description = "Give NULL a group of its own, in place of leaving its rows out.")
  boolean nullKeys;

  @Option(
      names = "--quantile-bins",
      paramLabel = "N",
      description = "How many bins a quantile is read from: 16, 256 (default), 4096 or 65536.")
  int quantileBins = 256;

  @Override
  SqlQuery read(String text, String table, Epsilon epsilon) {
    SqlQuery query = SqlQuery.of(text, table, epsilon).withQuantileBins(quantileBins);
    return nullKeys ? query.withNullKeys() : query;
  }
}
