package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.UserData;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Noise made ahead under one plan, and a server that then asks under another. */
class StockAcrossLawsTest {
  private static final ColumnNames NAMES =
      ColumnNames.of(IntStream.range(0, 200).mapToObj(i -> "x" + i).toList());
  private final World world = new World(2, 1);

  @ParameterizedTest
  @EnumSource
  void aGaussianStockServesEveryMuAndNoOtherLaw(Security mode) {
    world.startAll().release(Request.of("a", gaussian(1)).withAhead(4).withSecurity(mode));
    int withCircuit = world.takeBytesBetweenUsers();
    world.assertRight(world.release(Request.of("b", gaussian(30)).withAhead(4).withSecurity(mode)));
    int fromStock = world.takeBytesBetweenUsers();
    assertThat(fromStock).isLessThan(withCircuit / 5);
    world.assertRight(
        world.release(
            Request.of("c", World.sum(Mechanism.ring(), "30")).withAhead(4).withSecurity(mode)));
    assertThat(world.takeBytesBetweenUsers()).isGreaterThan(2 * fromStock);
  }

  /**
   * Were the stock to hold weighted samples, the second query would get the first one's thin noise.
   */
  @Test
  void aLaplaceStockFromANarrowPlanGivesTheWideOnesNoise() {
    world.data = user -> UserData.ofRows(NAMES, new double[200]);
    world.startAll().release(Request.of("a", laplace(16)).withAhead(1000));
    Result wide = world.release(Request.of("b", laplace(1)).withAhead(1000)).result();
    assertThat(
            wide.estimates().stream()
                .mapToDouble(one -> Math.abs(one.value()))
                .average()
                .orElseThrow())
        .isBetween(0.7, 1.4);
  }

  private static Query gaussian(double epsilon) {
    return Query.sum("v", Bounds.of(0, 1))
        .epsilon(Epsilon.of(epsilon))
        .delta(Delta.of("1e-6"))
        .build();
  }

  private static Query laplace(double epsilon) {
    return Query.l1Vector(NAMES, 0.5)
        .epsilon(Epsilon.of(epsilon))
        .mechanism(Mechanism.ring())
        .build();
  }
}
