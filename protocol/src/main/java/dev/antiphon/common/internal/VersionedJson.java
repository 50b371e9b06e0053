package dev.antiphon.common.internal;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;

/** JSON objects that are kept on disk, each with a {@code format} version. */
public final class VersionedJson {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private VersionedJson() {}

  public static String toJson(Object value, int format) {
    ObjectNode object = MAPPER.createObjectNode().put("format", format);
    object.setAll(MAPPER.<ObjectNode>valueToTree(value));
    return object.toString();
  }

  public static <T> T fromJson(String json, int format, Class<T> type, String what) {
    try {
      JsonNode tree = MAPPER.readTree(json);
      if (!(tree instanceof ObjectNode object) || !object.path("format").isInt()) {
        throw new IllegalArgumentException("the " + what + " has no format version");
      }
      requireFormat(object.remove("format").intValue(), format, what);
      return MAPPER.treeToValue(object, type);
    } catch (IOException e) {
      throw new IllegalArgumentException("the " + what + " is damaged", e);
    }
  }

  public static void requireFormat(int found, int known, String what) {
    if (found != known) {
      throw new IllegalArgumentException(
          "the " + what + " has format " + found + ", and this version reads format " + known);
    }
  }
}
