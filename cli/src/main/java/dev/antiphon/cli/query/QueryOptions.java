package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of one kind of query, as a mixin. They are the same for a file and for a cluster. */
public abstract class QueryOptions {
  static final String EPSILON = "The privacy to spend, from 0.0001 to 30. Smaller is more private.";

  @Option(names = "--epsilon", required = true, paramLabel = "E", description = EPSILON)
  String epsilon = "";

  @Mixin MechanismOptions noise = new MechanismOptions();

  QueryOptions() {}

  /**
   * Returns the query that the flags describe.
   *
   * @throws IllegalArgumentException with a sentence that names the flag at fault
   */
  public final Query query() {
    return noise.query(statistic(), MechanismOptions.epsilon("--epsilon", epsilon));
  }

  abstract Statistic statistic();
}
