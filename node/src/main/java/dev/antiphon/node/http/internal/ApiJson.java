package dev.antiphon.node.http.internal;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** JSON with exact decimals. Unknown fields of a reply are skipped, so that replies may grow. */
public final class ApiJson {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private ApiJson() {}

  public static String write(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("cannot write a " + value.getClass().getSimpleName(), e);
    }
  }

  public static <T> T read(String json, Class<T> type) {
    try {
      return MAPPER.readValue(json, type);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new IllegalArgumentException(
          "the body is not valid JSON, or repeats a field"
              + (at == null
                  ? ""
                  : " (line " + at.getLineNr() + ", column " + at.getColumnNr() + ")"),
          e);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("the body holds a number that is out of range", e);
    }
  }

  /** Returns the body of a success, and throws any other reply as an IllegalArgumentException. */
  public static String bodyOf(Reply reply) {
    if (reply.code() / 100 != 2 || !reply.body().startsWith("{")) {
      throw new IllegalArgumentException(complaint(reply));
    }
    return reply.body().strip();
  }

  /** Returns the sentence of an error reply, whoever sent it. */
  public static String complaint(Reply reply) {
    String foreign =
        reply.isOutage()
            ? "a gateway cannot reach the party (HTTP " + reply.code() + ")"
            : "the answer (HTTP " + reply.code() + ") is not Antiphon's; check the address";
    try {
      return read(reply.body(), JsonNode.class).path("message").asText(foreign);
    } catch (IllegalArgumentException notJson) {
      return foreign;
    }
  }

  static ObjectNode object() {
    return MAPPER.createObjectNode();
  }
}
