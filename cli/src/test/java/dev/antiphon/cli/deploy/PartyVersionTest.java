package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.antiphon.cli.Run;
import dev.antiphon.node.config.BuildInfo;
import dev.antiphon.node.config.internal.FolderLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PartyVersionTest {
  private static final String VERSION = BuildInfo.version();
  private static final String ROWS = "v\n1\n2\n3\n";
  private static final ObjectMapper MAPPER = new ObjectMapper();

  @TempDir Path root;

  @Test
  void theStatusTheMetricsAndTheApisDescriptionNameTheVersion() throws Exception {
    try (TrialParties parties = TrialParties.init(root, ROWS, " --users 3 --relay", "")) {
      assertThat(Run.of("status %s", root.resolve("user-1")).out())
          .containsPattern("stopped\\s+Version +" + VERSION);
      parties.start();
      Processes.eventually(() -> parties.server().status().present().size() == 3);
      assertThat(Run.of("status %s", root.resolve("server")).text())
          .containsPattern("running\\s+Version +" + VERSION)
          .contains("user-2 (" + VERSION + ")");
      JsonNode server = Run.of("status %s --json", root.resolve("server")).json();
      for (String user : TrialParties.USERS) {
        assertThat(server.at("/userVersions/" + user).asText()).isEqualTo(VERSION);
      }
      for (String party : new String[] {"server", "user-1"}) {
        JsonNode status = MAPPER.readTree(parties.call(party, "/v1/status", null).body());
        assertThat(status.path("version").asText()).isEqualTo(VERSION);
        assertThat(parties.call(party, "/metrics", null).body())
            .contains(
                "# TYPE antiphon_build_info gauge",
                "antiphon_build_info{version=\"" + VERSION + "\"} 1");
      }
      JsonNode described = MAPPER.readTree(parties.call("server", "/openapi.json", null).body());
      assertThat(described.at("/info/version").asText()).isEqualTo(VERSION);
    }
  }

  @Test
  void aRunningPartyOfAnotherReleaseIsNotGivenTheCommandsVersion() throws Exception {
    TrialParties.init(root, ROWS, " --users 3 --relay", "");
    Path recorded = Path.of("src/test/fixtures/0.2.0/expected/statuses.jsonl");
    ObjectNode answer = (ObjectNode) MAPPER.readTree(Files.readAllLines(recorded).get(0));
    answer.put("running", true);
    Path folder = root.resolve("server");
    HttpServer other = HttpServer.create(FolderLayout.of(folder).readCommon().http().resolve(), 0);
    other.createContext(
        "/v1/status",
        exchange -> {
          try (exchange) {
            byte[] body = MAPPER.writeValueAsBytes(answer);
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    other.start();
    try {
      assertThat(Run.of("status %s", folder).text()).containsPattern("Version +before 0.3.0");
      assertThat(Run.of("status %s --json", folder).json().has("version")).isFalse();
      answer.put("version", "9.8.7");
      assertThat(Run.of("status %s", folder).text()).containsPattern("Version +9.8.7");
    } finally {
      other.stop(0);
    }
  }

  @Test
  void theClientsAndTheManualHaveTheSameVersion() {
    assertThat(Path.of("../clients/python/pyproject.toml"))
        .content()
        .contains("version = \"" + VERSION + "\"");
    assertThat(Path.of("../clients/r/DESCRIPTION")).content().contains("Version: " + VERSION);
    assertThat(Path.of("../docs/install.md")).content().contains("antiphon-" + VERSION + ".tar.gz");
    assertThat(Path.of("../docs/library.md"))
        .content()
        .contains("<version>" + VERSION + "</version>");
  }
}
