package dev.antiphon.cli.query;

import dev.antiphon.cli.Figures;
import dev.antiphon.node.Federation;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.plan.Planner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that size a federation within this process. */
final class UsersOptions {
  private static final int MOST_USERS = 100_000;

  @Option(
      names = "--users",
      paramLabel = "N",
      description = "How many users take part. Default: 5.")
  int users = 5;

  @Option(
      names = "--collusion",
      paramLabel = "T",
      description =
          "How many users may pool what they see with the server. Default: the smaller of N-1 and 7.")
  @Nullable Integer collusion;

  @Option(
      names = "--security",
      paramLabel = "MODE",
      description =
          "passive (default), or active to keep privacy from parties that cheat. It is slower.")
  @Nullable String security;

  int users() {
    if (users < 2 || users > MOST_USERS) {
      throw new IllegalArgumentException(
          "--users must be from 2 to " + Figures.whole(MOST_USERS) + ", not " + users);
    }
    return users;
  }

  int collusion() {
    int most = users() - 1;
    if (collusion == null) {
      return Math.min(most, Federation.DEFAULT_COLLUSION);
    }
    if (collusion < 0 || collusion > most) {
      throw new IllegalArgumentException(
          "--collusion must be from 0 to " + most + " with " + users + " users, not " + collusion);
    }
    return collusion;
  }

  Security security() {
    return Flags.choice("--security", security, Security.PASSIVE);
  }

  Federation.Builder federation() {
    return Federation.builder().collusion(collusion()).security(security());
  }

  Planner planner(long rows) {
    return Planner.of(users(), collusion(), rows);
  }
}
