package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;

/** Compares output that the manual shows with real output, in shape alone, since noise varies. */
final class ShownOutput {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private ShownOutput() {}

  /** Each line but {@code ...} must be there, in order, apart from its numbers and bars. */
  static void assertText(String shown, String real) {
    assertThat(shape(real)).containsSubsequence(shape(shown));
  }

  /** Each field must be there with the same type. The manual may leave fields out. */
  static void assertJson(String shown, String real) throws IOException {
    assertShape("reply", JSON.readTree(shown), JSON.readTree(real));
  }

  private static List<String> shape(String text) {
    return text.lines()
        .map(line -> line.replaceAll("-?\\d[\\d,.]*", "0").replaceAll("[\\s\\u2580-\\u259f]+", " "))
        .map(String::strip)
        .filter(line -> !line.isEmpty() && !line.equals("..."))
        .toList();
  }

  private static void assertShape(String path, JsonNode shown, JsonNode real) {
    assertThat(real.getNodeType()).as(path).isEqualTo(shown.getNodeType());
    if (shown.isArray()) {
      shown.forEach(item -> assertShape(path + "[]", item, real.path(0)));
    }
    shown
        .fieldNames()
        .forEachRemaining(name -> assertShape(path + "." + name, shown.get(name), real.path(name)));
  }
}
