package dev.antiphon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.simulator.internal.audit.Interval;
import dev.antiphon.simulator.model.Fault;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every audit here is seeded, and counts 20,000 views of each input unless it says otherwise. */
class AuditTest {
  private static Audit audit(String mechanism) {
    return Audit.of(mechanism, Epsilon.of(1)).users(4).collusion(1).samples(20_000);
  }

  @ParameterizedTest
  @CsvSource({
    "ring, 0",
    "ring, 1",
    "rotated, 0",
    "rotated, 1",
    "independent-staircase, 3",
    "hourglass, 0",
    "hourglass, 1"
  })
  void comesCloseToATrueClaimAndStaysUnderIt(String mechanism, int coalition) {
    AuditResult result = audit(mechanism).coalition(coalition).run();

    assertThat(result.lowerBound()).isBetween(0.9, 1.0);
    assertThat(result.exceedsClaim()).isFalse();
  }

  @Test
  void findsThePrivacyThatTheRotatedCoordinatesSpend() {
    Audit audit =
        audit("rotated").users(2).rotated(Epsilon.of(0.3), Rotation.HAAR, Calibration.TIGHT);

    assertThat(audit.run().lowerBound()).isBetween(0.85, 1.0);
  }

  @Test
  void isAsSharpOnTheRealStateMachines() {
    assertThat(audit("ring").users(3).onProtocol().run().lowerBound()).isBetween(0.9, 1.0);
  }

  @ParameterizedTest
  @CsvSource({
    "ring, HALF_SCALE, 1.5",
    "rotated, HALF_SCALE, 1.5",
    "divisible, HALF_SCALE, 1.3",
    "ring, KNOWN_AGGREGATE, 6",
    "rotated, KNOWN_AGGREGATE, 6",
    "ring, L1_STAIRCASE, 1.3",
    "hourglass, INDEPENDENT_COUNT, 1.5",
    "hourglass, HALF_SCALE, 1.05",
    "hourglass, KNOWN_AGGREGATE, 6"
  })
  void convictsAPlantedFaultWith5000Views(String mechanism, Fault fault, double proven) {
    AuditResult result = audit(mechanism).fault(fault).samples(5000).run();

    assertThat(result.lowerBound()).isBetween(proven, result.reach());
    assertThat(result.exceedsClaim()).isTrue();
  }

  @Test
  void aUserWhoKnowsTheAggregateHarmsOnlyByColluding() {
    Audit audit = audit("ring").fault(Fault.KNOWN_AGGREGATE).coalition(0);

    assertThat(audit.run().lowerBound()).isBetween(0.9, 1.0);
  }

  @Test
  void divisibleBearsTheChangeThatConvictsAStaircaseOnEachCoordinate() {
    assertThat(audit("divisible").dimension(4).samples(5000).run().lowerBound())
        .isBetween(0.2, 1.0);
  }

  @ParameterizedTest
  @CsvSource({"ring, 1, 2", "rotated, 1, 2", "divisible, 1, 2", "central, 1, 0", "hourglass, 1, 2"})
  void oneColluderTooManyOrACuratorLearnsMore(String mechanism, int bound, int coalition) {
    Audit audit = audit(mechanism).users(8).collusion(bound).coalition(coalition).samples(5000);

    assertThat(audit.run().lowerBound()).isGreaterThan(2);
  }

  @Test
  void twoContributorsHideTheNoiseEvenAtCollusionZero() {
    assertThat(audit("ring").collusion(0).coalition(1).run().lowerBound()).isBetween(0.9, 1.0);
  }

  /** Picking and counting on the same views, or a loose interval, would convict far more often. */
  @Test
  void convictsATrueClaimNoMoreOftenThanItsConfidenceAllows() {
    long convictions =
        LongStream.range(0, 200)
            .mapToObj(seed -> audit("independent-laplace").samples(300).confidence(0.9).seed(seed))
            .filter(audit -> audit.run().exceedsClaim())
            .count();

    assertThat(convictions).isLessThanOrEqualTo(20);
  }

  @Test
  void theBinomialBoundsAreExact() {
    Interval interval = Interval.exact(5, 10, 0.025);

    assertThat(interval.low()).isCloseTo(0.187086, within(1e-6));
    assertThat(interval.high()).isCloseTo(0.812914, within(1e-6));
    assertThat(Interval.exact(0, 100_000_000, 0.005).high())
        .isCloseTo(-Math.log(0.005) / 1e8, withinPercentage(0.01));
  }

  @Test
  void refusesSettingsThatWouldMislead() {
    assertThatThrownBy(audit("ring").fault(Fault.INDEPENDENT_COUNT)::run)
        .hasMessageContaining("only in hourglass");
    assertThatThrownBy(audit("hourglass").onProtocol()::run).hasMessageContaining("ideal engine");
    assertThatThrownBy(audit("ring").dimension(2)::run).hasMessageContaining("l1-staircase");
    assertThatThrownBy(audit("ring").coalition(4)::run).hasMessageContaining("from 0 to 3");
    assertThatThrownBy(audit("divisible").fault(Fault.KNOWN_AGGREGATE)::run)
        .hasMessageContaining("only in ring or rotated");
    assertThatThrownBy(audit("ring").fault(Fault.HALF_SCALE).onProtocol()::run)
        .hasMessageContaining("needs the ideal engine");
    assertThatThrownBy(audit("rotated").users(1000).samples(100_000_000)::run)
        .hasMessageContaining("most work");
  }
}
