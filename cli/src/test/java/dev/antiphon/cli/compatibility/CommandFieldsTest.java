package dev.antiphon.cli.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class CommandFieldsTest {
  @Test
  void everyCommandKeepsTheJsonFieldsOfTheFirstRelease() throws IOException {
    Path data = Fixture.FIRST.resolve("user-1/data.csv");
    for (JsonNode recorded : Fixture.FIRST.read("commands.jsonl")) {
      String command = recorded.get("command").asText();
      JsonNode today = Run.of(command.replace("DATA", "%s"), data).json();
      RecordedJson.assertSameFields(command + ": ", recorded.get("output"), today);
    }
  }
}
