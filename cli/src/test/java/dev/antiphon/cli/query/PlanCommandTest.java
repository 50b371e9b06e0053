package dev.antiphon.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
  @Test
  void aPlanHasTheFieldsThatScriptsRelyOn() throws IOException {
    JsonNode plan = Run.of("plan --sensitivity 2 --epsilon 1 --users 20 --json").json();
    assertThat(plan.get("gamma").asDouble()).isCloseTo(0.4167, within(1e-4));
    assertThat(plan.get("optimalCost").asDouble()).isCloseTo(7.672, within(1e-3));
    assertThat(plan.get("expectedCost").asDouble() / plan.get("optimalCost").asDouble())
        .isBetween(1.0, 1.0005);
    assertThat(plan.get("certifiedEpsilon").asDouble()).isBetween(0.999, 1.0);
    assertThat(plan.get("log2Delta").asDouble()).isLessThanOrEqualTo(-128);
    assertThat(plan.get("andGates").asInt()).isBetween(100, 450);
    assertThat(plan.get("collusion").asInt()).isEqualTo(7);
    assertThat(plan.at("/mechanisms/divisible/expectedCost").asDouble())
        .isCloseTo(8 * 20 / 13.0, within(1e-4));
  }

  @Test
  void theEpsilonFoundForAnErrorGivesThatError() throws IOException {
    JsonNode found =
        Run.of("plan --sensitivity 100 --error95 50 --mechanism rotated --json").json();
    assertThat(found.get("error95").asDouble()).isBetween(49.0, 50.0);
    assertThat(
            Run.of(
                    "plan --sensitivity 100 --epsilon %s --mechanism rotated --json",
                    found.get("epsilon"))
                .json())
        .isEqualTo(found);
  }

  @Test
  void theTextComparesTheMechanisms() {
    assertThat(Run.of("plan --epsilon 1").text())
        .contains("collusion 4")
        .containsSubsequence(
            "a trusted curator", "ring", "rotated", "divisible", "local noise", "2.236x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --sensitivity 1                          | either --epsilon or --error95
          --epsilon 1 --error95 1                  | either --epsilon or --error95
          --error95 1e-20                          | --error95: even epsilon 30
          --error95 -1                             | --error95: the wanted error
          --epsilon 1 --sensitivity 0              | --sensitivity must be above 0
          --epsilon 1 --sensitivity 1e999999999    | --sensitivity must be above 0
          --epsilon 1 --statistic count --sensitivity 2 | --sensitivity is for sums
          --epsilon 1 --loss power:1000            | --loss:
          """)
  void badFlagsAreNamed(String flags, String cause) {
    Run.of("plan " + flags).assertRefused(cause);
  }
}
