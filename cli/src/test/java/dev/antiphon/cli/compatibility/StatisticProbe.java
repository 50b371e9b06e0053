package dev.antiphon.cli.compatibility;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.input.Table;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.plan.Forecast;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.UserMachine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Queue;

/**
 * Works out what a query means to the release on the class path. It uses only the API of 0.2.0, so
 * the same code records that release and checks today's.
 */
final class StatisticProbe {
  /** Keeps every digit of a query's numbers. */
  static final ObjectMapper EXACT =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private final Identity serverKey = Identity.generate(new SecureRandom());
  private final List<Identity> userKeys =
      List.of(Identity.generate(new SecureRandom()), Identity.generate(new SecureRandom()));
  private final Roster roster = Roster.of(serverKey, userKeys);
  private final DataFile table;

  StatisticProbe(Path table) {
    this.table = DataFile.of(table, FileSettings.defaults());
  }

  /** Takes a table and a file of pins, and prints the pins as this release makes them. */
  public static void main(String[] args) throws IOException {
    StatisticProbe probe = new StatisticProbe(Path.of(args[0]));
    for (String line : Files.readAllLines(Path.of(args[1]))) {
      System.out.println(probe.observe(EXACT.readTree(line)));
    }
  }

  /** Returns a pin of the same query, with a fingerprint for each of the same modes. */
  ObjectNode observe(JsonNode pin) {
    JsonNode asked = pin.required("query");
    Query query =
        asked.has("sql")
            ? SqlQuery.fromJson(asked.toString()).compile()
            : Query.fromJson(asked.toString());
    ObjectNode seen = EXACT.createObjectNode().set("query", asked);
    ObjectNode fingerprints = seen.putObject("fingerprints");
    for (var mode : pin.required("fingerprints").properties()) {
      Security security = Security.valueOf(mode.getKey().toUpperCase(Locale.ROOT));
      fingerprints.put(mode.getKey(), fingerprint(query, security));
    }
    Forecast forecast = Planner.of(3, 2, 1_000).forecast(query);
    ArrayNode parts = seen.putArray("parts");
    for (PartSummary part : forecast.parts()) {
      parts
          .addObject()
          .put("name", part.name())
          .put("noise", part.noise())
          .put("epsilon", part.epsilon().value().stripTrailingZeros().toPlainString())
          .put("steps", part.steps())
          .put("totals", part.totals());
    }
    seen.put("certifiedEpsilon", forecast.accuracy().certifiedEpsilon());
    seen.put("log2Delta", forecast.accuracy().log2Delta());
    ArrayNode totals = seen.putArray("totals");
    Statistic statistic = query.statistic();
    UserData data =
        statistic.columns().isEmpty() ? UserData.empty() : Table.load(table, statistic.columns());
    for (long total : data.tally(statistic).encode()) {
      totals.add(total);
    }
    return seen;
  }

  /** Runs a round as far as the first owner's refusal, which needs no noise. */
  private String fingerprint(Query query, Security security) {
    List<String> seen = new ArrayList<>();
    DataOwner owner =
        new DataOwner() {
          @Override
          public boolean isPaused() {
            return true;
          }

          @Override
          public void onRefused(Inquiry inquiry, String reason) {
            seen.add(inquiry.fingerprint());
          }
        };
    List<Outcome> outcomes = new ArrayList<>();
    ServerMachine server = ServerMachine.builder(roster, serverKey, outcomes::add).build();
    List<Party> parties = new ArrayList<>(List.of(server));
    for (Identity key : userKeys) {
      parties.add(
          UserMachine.builder(roster, key, UserData.empty())
              .policy(Policy.unrestricted())
              .owner(owner)
              .build());
    }
    Queue<Packet> network =
        new ArrayDeque<>(server.submit(Request.of("pin", query).withSecurity(security), 0));
    while (seen.isEmpty() && !network.isEmpty()) {
      Packet packet = network.remove();
      network.addAll(parties.get(packet.to().number()).receive(packet.bytes(), 0));
    }
    if (seen.isEmpty()) {
      throw new AssertionError("no owner heard of the query: " + outcomes);
    }
    return seen.get(0);
  }
}
