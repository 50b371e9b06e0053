package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.protocol.mpc.Security;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** {@code --security} from the roster, the policy, the flags and the HTTP API. */
class ActiveClusterTest {
  private static final String TABLE = "age\n" + "40\n".repeat(300);
  private static final String SUM = "sum --column age --min 0 --max 100 --epsilon 30";
  private static final String BODY =
      """
      {%s, "query": {"epsilon": 30, "statistic": {"type": "count", "column": "age", "value": "40"}}}""";

  @TempDir Path root;

  @Test
  @Timeout(300)
  void anActiveRosterIsTheDefaultOfItsQueriesAndItsPolicies() throws Exception {
    try (TrialParties parties = TrialParties.init(root, TABLE, " --security active", "")) {
      parties.append("user-3", "policy.security = passive");
      parties.start();
      JsonNode sum = parties.query(SUM + " --id first --json").json();
      assertThat(sum.get("security").asText()).isEqualTo("active");
      assertThat(sum.get("participants")).hasSize(3);
      assertThat(sum.get("guarantee").asText()).contains("policy requires active security");
      assertThat(
              parties
                  .query("sql %s --epsilon 30", "SELECT COUNT(*) FROM data WHERE age > 1")
                  .text())
          .contains("security active");

      parties.query(SUM + " --id first --security passive").assertRefused("another mode");
      parties.query(SUM + " --security strong").assertRefused("--security: expected one of");
      parties.query(SUM + " --max-charges 0").assertRefused("--max-charges");
      assertThat(post(parties, "\"security\": \"passive\"").body())
          .contains("user-1, user-2 refused: its policy requires active security");
      assertThat(parties.query(SUM + " --security passive").err()).contains("--security active");
      assertThat(post(parties, "\"security\": 1").body()).contains("must be passive or active");
      assertThat(post(parties, "\"security\": \"active\", \"maxCharges\": 2").body())
          .contains("\"security\":\"active\"");
      assertThat(parties.statuses()).allMatch(one -> one.budget().spent().intValue() == 90);
      assertThat(parties.call("user-1", "/metrics", null).body())
          .contains("antiphon_failed_checks_total{seen_by=\"user-1\"} 0");
      assertThat(parties.call("server", "/metrics", null).body())
          .contains("antiphon_failed_checks_total{seen_by=\"user-3\"} 0");
    }
  }

  private static HttpResponse<String> post(TrialParties parties, String fields) throws Exception {
    return parties.call("server", "/v1/queries", BODY.formatted(fields));
  }

  @Test
  void onlyAnActiveRosterSaysSoInItsFileAndItsFingerprint() throws Exception {
    TrialParties.init(root, TABLE, "", "").close();
    Path plain = root.resolve("server/roster.json");
    Path active = root.resolve("active.json");
    Run.of(
            "roster %s %s %s %s --security active --out %s",
            root.resolve("server"),
            root.resolve("user-1"),
            root.resolve("user-2"),
            root.resolve("user-3"),
            active)
        .text();
    assertThat(Files.readString(plain)).doesNotContain("security");
    assertThat(Run.of("roster --show %s", active).text()).containsPattern("Security +active");
    RosterFile read = RosterFile.read(active);
    assertThat(read.fingerprint()).isNotEqualTo(RosterFile.read(plain).fingerprint());
    assertThat(read.withSecurity(Security.PASSIVE).fingerprint())
        .isEqualTo(RosterFile.read(plain).fingerprint());
  }

  @Test
  void theCommandsWithNoClusterTakeTheMode() throws Exception {
    Path file = Files.writeString(root.resolve("in.csv"), TABLE);
    String flags = " --users 2 --epsilon 30 --security active --json";
    JsonNode mean =
        Run.of(
                "sql %s %s --bounds age=0:100" + flags,
                file,
                "SELECT AVG(age) FROM data WHERE age > 1")
            .json();
    JsonNode noise = Run.of("noise --samples 64" + flags).json();
    JsonNode passive = Run.of("noise --samples 64 --users 2 --epsilon 30 --json").json();
    for (JsonNode one : new JsonNode[] {mean, noise, Run.of("plan" + flags).json()}) {
      assertThat(one.get("security").asText()).isEqualTo("active");
    }
    assertThat(noise.get("bytes").asLong()).isGreaterThan(5 * passive.get("bytes").asLong());
  }
}
