package dev.antiphon.cli.compatibility;

import static dev.antiphon.cli.compatibility.RecordedJson.MAPPER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The files that one release left. */
record Fixture(String release) {
  static final Fixture FIRST = new Fixture("0.1.0");
  static final Fixture SECOND = new Fixture("0.2.0");

  Path resolve(String path) {
    return Path.of("src/test/fixtures", release, path);
  }

  /** Returns the objects in a file of the {@code expected} folder. */
  List<JsonNode> read(String name) throws IOException {
    String text = Files.readString(resolve("expected/" + name));
    List<JsonNode> all = MAPPER.readerFor(JsonNode.class).<JsonNode>readValues(text).readAll();
    assertThat(all).as(name).isNotEmpty();
    return all;
  }
}
