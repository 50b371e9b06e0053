package dev.antiphon.cli.deploy;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.antiphon.protocol.noise.Delta;
import java.util.List;
import java.util.Map;

/** Reads and words the JSON of the HTTP API, for the commands that pass it on. */
final class Replies {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
          .build();

  private Replies() {}

  static JsonNode read(String json) throws JsonProcessingException {
    return MAPPER.readTree(json);
  }

  static String write(JsonNode value) throws JsonProcessingException {
    return MAPPER.writeValueAsString(value);
  }

  static String body(Map<String, Object> fields) {
    return MAPPER.valueToTree(fields).toString();
  }

  /** Returns a number in plain digits, other values as text, and "" for one that is absent. */
  static String text(JsonNode object, String field) {
    JsonNode value = object.path(field);
    return value.isNumber()
        ? value.decimalValue().stripTrailingZeros().toPlainString()
        : value.asText("");
  }

  static List<String> texts(JsonNode object, String field) {
    return object.path(field).valueStream().map(JsonNode::asText).toList();
  }

  static String time(JsonNode object) {
    return object.has("time")
        ? text(object, "time").replace('T', ' ').replace("Z", " UTC")
        : "time not recorded";
  }

  /** A name is quoted, so that no analyst can pass for the operator. */
  static String analyst(JsonNode object) {
    if (!object.has("analyst")) {
      return "not recorded";
    }
    String name = text(object, "analyst");
    return name.isEmpty() ? "the server's operator" : '"' + name + '"';
  }

  /** Returns an epsilon, with the delta and the mu that go with it if the noise is Gaussian. */
  static String cost(JsonNode asked) {
    return text(asked, "epsilon")
        + (asked.has("delta") ? " and delta " + new Delta(asked.path("delta").decimalValue()) : "")
        + (asked.has("mu") ? " (mu " + text(asked, "mu") + ")" : "");
  }
}
