package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that turn a statistic into a query. */
final class PrivacyOptions {
  static final String EPSILON = "The privacy to spend, from 0.0001 to 30. Smaller is more private.";

  @Option(names = "--epsilon", required = true, paramLabel = "E", description = EPSILON)
  String epsilon = "";

  @Mixin MechanismOptions noise = new MechanismOptions();

  Query query(Statistic statistic) {
    return noise.query(statistic, MechanismOptions.epsilon("--epsilon", epsilon));
  }
}
