package dev.antiphon.common.internal;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;

/** JSON objects that are kept on disk, each with a {@code format} version. */
public final class VersionedJson {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private VersionedJson() {}

  /** Builds no tree, which for a long release would take many times the memory of its text. */
  public static String toJson(Object value, int format) {
    StringWriter text = new StringWriter();
    try {
      MAPPER.writeValue(new Versioning(MAPPER.createGenerator(text), format), value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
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

  /** Opens the outermost object with its format, and writes a double as a decimal. */
  private static final class Versioning extends JsonGeneratorDelegate {
    private final int format;

    Versioning(JsonGenerator plain, int format) {
      super(plain, false);
      this.format = format;
    }

    @Override
    public void writeStartObject(Object value) throws IOException {
      boolean outermost = getOutputContext().inRoot();
      super.writeStartObject(value);
      if (outermost) {
        writeNumberField("format", format);
      }
    }

    @Override
    public void writeNumber(double value) throws IOException {
      if (Double.isFinite(value)) {
        writeNumber(BigDecimal.valueOf(value));
      } else {
        super.writeNumber(value);
      }
    }
  }
}
