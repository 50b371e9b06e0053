package dev.antiphon.node.config;

import static com.typesafe.config.ConfigUtil.quoteString;
import static java.util.stream.Collectors.joining;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.input.Dealer;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.round.Policy;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The text of a new party's configuration. */
final class InitialConfig {
  static final String DATA = "data.csv";

  private static final String DIALLING_OUT =
      """
        # This user only dials out, to the server. Its proxy is https_proxy's, unless one is set here.
        # proxy = "http://USER:PASSWORD@proxy.example.org:3128"
      """;

  private InitialConfig() {}

  static String addresses(Role role, Optional<HostPort> advertised, HostPort http) {
    return """
        # Every setting is explained in Antiphon's config/%s.conf.
        format = 1

        network {
        %s}

        http.bind = "%s"
        """
        .formatted(
            role == Role.SERVER ? "server" : "node",
            advertised.map(InitialConfig::listening).orElse(DIALLING_OUT),
            http);
  }

  private static String listening(HostPort advertised) {
    return """
          # Where the others dial this party. It is on the card, and so in the roster.
          advertised = "%s"
          # Where it listens, if that differs: behind NAT, or in a container.
          # bind = "0.0.0.0:%s"
        """
        .formatted(advertised, advertised.port());
  }

  /** A user's policy is left for its owner to decide: the node does not start without it. */
  static String blank(Role role) {
    return role == Role.SERVER
        ? ""
        : """

          data = "data.csv"

          # Complete the policy before the first start.
          policy {
            columns = [
              # { name = "age", type = number }
              # { name = "ward", type = text, gaps = true }
            ]
            # budget = 10
            # gaussian-budget = 6
            # delta = 1e-6
            # max-epsilon = 1
            # min-users = 3
          }
          """;
  }

  /**
   * Returns the lines that protect people, with a cap that is a power of ten above the whole file.
   */
  static String people(String person, long rows) {
    long cap =
        Math.max(
            Policy.DEFAULT_ROW_CAP, BigDecimal.TEN.pow(Long.toString(rows).length()).longValue());
    return person.isEmpty() ? "" : "\n  person = " + quoteString(person) + "\n  row-cap = " + cap;
  }

  /** Returns the lines that set a part of the budget aside. */
  static String gaussian(BigDecimal part, Delta delta) {
    return "\n  gaussian-budget = " + part.toPlainString() + "\n  delta = " + delta;
  }

  static String trialPolicy(
      List<Column> columns,
      List<String> codes,
      String people,
      BigDecimal budget,
      String gaussian,
      int collusion) {
    Map<String, String> settings = new TreeMap<>(Dealer.SPLIT_SETTINGS);
    if (!codes.isEmpty()) {
      settings.put("codes", String.join(",", codes));
    }
    return """

        data = "%s"

        # A trial's policy, read off the data. A real one is written without looking.
        policy {
          columns = [
        %s
          ]%s
          budget = %s
          min-users = 2
          min-collusion = %s
          file {
        %s
          }
        }
        """
        .formatted(
            DATA,
            columns.stream().map(InitialConfig::column).collect(joining("\n")),
            people,
            budget.toPlainString() + gaussian,
            collusion,
            settings.entrySet().stream()
                .map(setting -> "    " + setting.getKey() + " = " + quoteString(setting.getValue()))
                .collect(joining("\n")));
  }

  private static String column(Column column) {
    return "    { name = %s, type = %s, gaps = %s }"
        .formatted(
            quoteString(column.name()),
            column.type().name().toLowerCase(Locale.ROOT),
            column.gaps());
  }
}
