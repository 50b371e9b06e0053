package dev.antiphon.cli.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;

/** What an earlier release printed. Today's JSON may have more fields, and never fewer. */
final class RecordedJson {
  static final ObjectMapper MAPPER = new ObjectMapper();

  private RecordedJson() {}

  /** Checks that every recorded field is there, with its value. */
  static void assertSameValues(String where, JsonNode recorded, JsonNode today) {
    assertValues(where, recorded, today, 0);
  }

  /** The same, but for the last digits of Math's functions, which differ between platforms. */
  static void assertCloseValues(String where, JsonNode recorded, JsonNode today) {
    assertValues(where, recorded, today, 1e-7);
  }

  private static void assertValues(
      String where, JsonNode recorded, JsonNode today, double percent) {
    assertThat(today.getNodeType()).as(where).isEqualTo(recorded.getNodeType());
    if (recorded.isObject()) {
      for (var field : recorded.properties()) {
        assertValues(
            where + "/" + field.getKey(), field.getValue(), today.path(field.getKey()), percent);
      }
    } else if (recorded.isArray()) {
      assertThat(today.size()).as(where).isEqualTo(recorded.size());
      for (int i = 0; i < recorded.size(); i++) {
        assertValues(where + "/" + i, recorded.get(i), today.get(i), percent);
      }
    } else if (percent > 0 && recorded.isFloatingPointNumber()) {
      assertThat(today.asDouble())
          .as(where)
          .isCloseTo(recorded.asDouble(), withinPercentage(percent));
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
