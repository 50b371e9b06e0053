package dev.antiphon.cli.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What release 0.1.0 printed. Today's JSON may have more fields, and never fewer. */
final class RecordedJson {
  static final Path FIXTURE = Path.of("src/test/fixtures/0.1.0");
  static final ObjectMapper MAPPER = new ObjectMapper();

  private RecordedJson() {}

  /** Returns the objects in a file of the fixture's {@code expected} folder. */
  static List<JsonNode> read(String name) throws IOException {
    String text = Files.readString(FIXTURE.resolve("expected").resolve(name));
    List<JsonNode> all = MAPPER.readerFor(JsonNode.class).<JsonNode>readValues(text).readAll();
    assertThat(all).as(name).isNotEmpty();
    return all;
  }

  /** Checks that every recorded field is there, with its value. */
  static void assertSameValues(String where, JsonNode recorded, JsonNode today) {
    assertThat(today.getNodeType()).as(where).isEqualTo(recorded.getNodeType());
    if (recorded.isObject()) {
      for (var field : recorded.properties()) {
        assertSameValues(
            where + "/" + field.getKey(), field.getValue(), today.path(field.getKey()));
      }
    } else if (recorded.isArray()) {
      assertThat(today.size()).as(where).isEqualTo(recorded.size());
      for (int i = 0; i < recorded.size(); i++) {
        assertSameValues(where + "/" + i, recorded.get(i), today.get(i));
      }
    } else {
      assertThat(today).as(where).isEqualTo(recorded);
    }
  }

  /**
   * Checks that every recorded field is there, with its type. An array's first item stands for it.
   */
  static void assertSameFields(String where, JsonNode recorded, JsonNode today) {
    assertThat(today.getNodeType()).as(where).isEqualTo(recorded.getNodeType());
    for (var field : recorded.properties()) {
      assertSameFields(where + "/" + field.getKey(), field.getValue(), today.path(field.getKey()));
    }
    if (recorded.has(0)) {
      assertSameFields(where + "/0", recorded.get(0), today.path(0));
    }
  }
}
