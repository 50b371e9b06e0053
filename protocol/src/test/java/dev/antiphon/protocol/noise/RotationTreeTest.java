package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RotationTreeTest {
  @ParameterizedTest
  @EnumSource(Rotation.class)
  void theMatrixIsOrthogonalWithAConstantFirstRow(Rotation rotation) {
    for (int users = 2; users <= 17; users++) {
      RotationTree tree = RotationTree.of(users, rotation);
      for (int user = 0; user < users; user++) {
        double[] unit = new double[users];
        unit[user] = 1;
        double[] column = tree.apply(unit);
        assertThat(column[0]).isCloseTo(1 / Math.sqrt(users), within(1e-15));
        assertThat(tree.applyTranspose(column)).containsExactly(unit, within(1e-14));
        assertThat(tree.columnSums()[user])
            .isCloseTo(DoubleStream.of(column).skip(1).map(Math::abs).sum(), within(1e-14));
        for (int row = 0; row < users; row++) {
          double[] rowUnit = new double[users];
          rowUnit[row] = 1;
          assertThat(tree.applyTranspose(rowUnit)[user]).isCloseTo(column[row], within(1e-15));
        }
      }
    }
  }

  @Test
  void theTreesGiveTheTextbookMatrices() {
    double[] z = {1, 2, 4, 8};
    assertThat(RotationTree.of(4, Rotation.HAAR).apply(z))
        .containsExactly(
            new double[] {7.5, -4.5, -1 / Math.sqrt(2), -4 / Math.sqrt(2)}, within(1e-14));
    assertThat(RotationTree.of(4, Rotation.HELMERT).apply(z))
        .containsExactly(
            new double[] {7.5, -17 / Math.sqrt(12), -5 / Math.sqrt(6), -1 / Math.sqrt(2)},
            within(1e-14));
  }

  @Test
  void tightLambdaStaysSmallWithHaar() {
    for (int users = 2; users <= 1300; users++) {
      RotationTree tree = RotationTree.of(users, Rotation.HAAR);
      assertThat(tree.lambda(Calibration.TIGHT)).isLessThan(2.6);
      assertThat(tree.lambda(Calibration.PAPER)).isEqualTo(users - 1);
    }
  }

  @Test
  void refusesOneUserAndAVectorOfTheWrongLength() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RotationTree.of(1, Rotation.HAAR))
        .withMessageContaining("at least 2 users");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RotationTree.of(3, Rotation.HAAR).applyTranspose(new double[2]))
        .withMessageContaining("3 entries");
  }
}
