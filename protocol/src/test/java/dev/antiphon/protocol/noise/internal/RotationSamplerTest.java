package dev.antiphon.protocol.noise.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.noise.RotationTree;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RotationSamplerTest {
  private static final BigDecimal GAP = new BigDecimal("0.3");

  @ParameterizedTest
  @EnumSource(Rotation.class)
  void theSplitIsABijectionOntoZeroSumVectors(Rotation rotation) {
    RotationTree tree = RotationTree.of(5, rotation);
    for (long[] point : box(4, 3)) {
      BigInteger[] leaves = RotationSampler.split(tree, big(point));
      assertThat(sum(leaves, 0, 5)).isZero();
      assertThat(unsplit(tree, leaves)).isEqualTo(big(point));

      BigInteger[] zeroSum = Arrays.copyOf(big(point), 5);
      zeroSum[4] = sum(zeroSum, 0, 4).negate();
      assertThat(RotationSampler.split(tree, unsplit(tree, zeroSum))).isEqualTo(zeroSum);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2, HAAR, TIGHT",
    "3, HAAR, TIGHT",
    "3, HELMERT, PAPER",
    "4, HELMERT, TIGHT",
    "5, HAAR, TIGHT"
  })
  void everyNeighbouringPairAgreesWithTheCertificate(
      int users, Rotation rotation, Calibration calibration) {
    RotationPlan plan = RotationPlan.of(users, rotation, calibration, GAP, 1);
    double worst = 0;
    // The privacy loss depends only on the signs of the moves and their residues, all in this box.
    for (long[] moves : box(users - 1, 4)) {
      BigInteger[] leaves = RotationSampler.split(plan.tree(), big(moves));
      for (int user = 0; user < users; user++) {
        for (long change = -2; change <= 2; change++) {
          // The same reports under the neighbouring input: N takes up the change in every entry.
          BigInteger[] other = new BigInteger[users];
          for (int i = 0; i < users; i++) {
            other[i] = leaves[i].add(BigInteger.valueOf((i == user ? users * change : 0) - change));
          }
          BigInteger[] otherMoves = unsplit(plan.tree(), other);
          double loss = 0;
          for (int node = 0; node < moves.length; node++) {
            double growth = otherMoves[node].abs().doubleValue() - Math.abs(moves[node]);
            loss += growth / plan.scale(node).doubleValue();
          }
          worst = Math.max(worst, loss);
        }
      }
    }
    assertThat(plan.certifiedEpsilon()).isCloseTo(worst, within(1e-15)).isLessThan(0.3);
  }

  @ParameterizedTest
  @CsvSource({"1000, HAAR", "1001, HELMERT"})
  void aLargeTreeIsSplitInTrueIntegers(int users, Rotation rotation) {
    RotationPlan plan =
        RotationPlan.of(users, rotation, Calibration.PAPER, new BigDecimal("0.000001"), 24);
    Prg prg = Fit.prg(3);
    BigInteger[] moves = new BigInteger[users - 1];
    Arrays.setAll(moves, node -> ExactSamplers.discreteLaplace(prg, plan.scale(node)));
    BigInteger[] leaves = RotationSampler.split(plan.tree(), moves);

    assertThat(moves).anyMatch(move -> move.bitLength() > Long.SIZE);
    assertThat(unsplit(plan.tree(), leaves)).isEqualTo(moves);
    assertThat(leaves).allMatch(leaf -> leaf.abs().compareTo(plan.maxMagnitude()) <= 0);
    assertThat(new RotationSampler(plan).draw(Fit.prg(3)))
        .isEqualTo(Arrays.stream(leaves).mapToLong(BigInteger::longValue).toArray());
  }

  @ParameterizedTest
  @EnumSource(Rotation.class)
  void aChainOrTreeOfTwentyThousandUsersSumsToZero(Rotation rotation) {
    RotationPlan plan = RotationPlan.of(20_000, rotation, Calibration.TIGHT, GAP, 24);
    long[] vector = new RotationSampler(plan).draw(Fit.prg(4));
    assertThat(LongStream.of(vector).sum()).isZero();
    assertThat(vector).hasSize(20_000).doesNotContain(0);
  }

  @Test
  void eachUsersEntryHasThePlansDeviation() {
    RotationPlan plan = RotationPlan.of(5, Rotation.HELMERT, Calibration.TIGHT, GAP, 24);
    RotationSampler sampler = new RotationSampler(plan);
    Prg prg = Fit.prg(5);
    int samples = 50_000;
    double[] squares = new double[5];
    for (int i = 0; i < samples; i++) {
      long[] vector = sampler.draw(prg);
      Arrays.setAll(squares, user -> squares[user] + Math.pow((double) vector[user], 2));
    }
    // Five standard errors; the next calibration up is 2.5 times as wide.
    for (int user = 0; user < 5; user++) {
      assertThat(Math.sqrt(squares[user] / samples))
          .isCloseTo(plan.userStandardDeviation(user), withinPercentage(2.5));
    }
  }

  private static BigInteger[] unsplit(RotationTree tree, BigInteger[] leaves) {
    BigInteger[] moves = new BigInteger[leaves.length - 1];
    for (int node = 0; node < moves.length; node++) {
      int left = tree.leftUsers(node);
      BigInteger size = BigInteger.valueOf(left + tree.rightUsers(node));
      BigInteger product =
          sum(leaves, tree.firstUser(node), size.intValue()).multiply(BigInteger.valueOf(left));
      BigInteger floor = product.subtract(product.mod(size)).divide(size);
      moves[node] = sum(leaves, tree.firstUser(node), left).subtract(floor);
    }
    return moves;
  }

  private static BigInteger sum(BigInteger[] values, int from, int count) {
    return Arrays.stream(values, from, from + count).reduce(BigInteger.ZERO, BigInteger::add);
  }

  private static BigInteger[] big(long[] values) {
    return LongStream.of(values).mapToObj(BigInteger::valueOf).toArray(BigInteger[]::new);
  }

  private static List<long[]> box(int dimensions, int radius) {
    List<long[]> points = new ArrayList<>();
    int side = 2 * radius + 1;
    for (int index = 0; index < Math.pow(side, dimensions); index++) {
      long[] point = new long[dimensions];
      for (int d = 0, rest = index; d < dimensions; d++, rest /= side) {
        point[d] = rest % side - radius;
      }
      points.add(point);
    }
    return points;
  }
}
