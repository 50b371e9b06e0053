package dev.antiphon.cli.compatibility;

import static dev.antiphon.cli.compatibility.RecordedJson.assertCloseValues;
import static dev.antiphon.cli.compatibility.RecordedJson.assertSameValues;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Every statistic means what it meant to release 0.2.0. A ledger knows a paid round by its
 * fingerprint, and a stored commit is read by the order and the scale of its totals.
 */
class PinnedStatisticsTest {
  /** With 16 digits a third of 30 was not 10, so the release missed the nine rows of that age. */
  private static final Map<String, Long> CORRECTED =
      Map.of("count of rows where 1 / 3 * age = 10", 18L);

  @TestFactory
  List<DynamicTest> eachQueryKeepsItsFingerprintItsPartsAndItsTotals() throws IOException {
    StatisticProbe probe = new StatisticProbe(Fixture.SECOND.resolve("statistics.csv"));
    List<DynamicTest> tests = new ArrayList<>();
    for (String line : Files.readAllLines(Fixture.SECOND.resolve("expected/statistics.jsonl"))) {
      JsonNode pin = StatisticProbe.EXACT.readTree(line);
      String query = pin.required("query").toString();
      tests.add(dynamicTest(query, () -> assertKept(query, pin, probe.observe(pin))));
    }
    assertThat(tests).isNotEmpty();
    return tests;
  }

  private static void assertKept(String query, JsonNode pin, JsonNode today) {
    for (String field : List.of("fingerprints", "parts")) {
      assertSameValues(query + " " + field, pin.required(field), today.required(field));
    }
    for (String field : List.of("certifiedEpsilon", "log2Delta")) {
      assertCloseValues(query + " " + field, pin.required(field), today.required(field));
    }
    assertThat(today.required("totals")).as(query).hasSameSizeAs(pin.required("totals"));
    int place = 0;
    for (JsonNode part : pin.required("parts")) {
      for (int i = 0; i < part.required("totals").asInt(); i++, place++) {
        assertThat(today.at("/totals/" + place).asLong())
            .as("%s total %d, of %s", query, place, part.required("name"))
            .isCloseTo(
                CORRECTED.getOrDefault(
                    part.required("name").asText(), pin.requiredAt("/totals/" + place).asLong()),
                within(isCount(pin, part, i, place) ? 0L : 1L));
      }
    }
  }

  /** A sum is rounded to the grid, which may go either way, and a count is exact. */
  private static boolean isCount(JsonNode pin, JsonNode part, int inPart, int inReport) {
    return switch (part.required("noise").asText()) {
      case "geometric" -> true;
      case "hourglass" -> inPart % 2 == 1;
      default -> pin.at("/query/statistic/type").asText().equals("mean") && inReport == 1;
    };
  }
}
