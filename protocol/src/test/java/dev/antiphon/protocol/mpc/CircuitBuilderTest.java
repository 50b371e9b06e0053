package dev.antiphon.protocol.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.Test;

class CircuitBuilderTest {
  @Test
  void lessThanIsRightForEveryNumberAndBound() {
    long[] allNumbers = new long[6];
    for (int number = 0; number < 64; number++) {
      for (int bit = 0; bit < 6; bit++) {
        allNumbers[bit] |= (long) (number >> bit & 1) << number;
      }
    }
    for (int bound = -1; bound <= 70; bound++) {
      CircuitBuilder builder = new CircuitBuilder();
      Circuit circuit =
          builder.build(List.of(builder.lessThan(builder.inputs(6), BigInteger.valueOf(bound))));
      long expected = bound <= 0 ? 0 : bound >= 64 ? -1 : (1L << bound) - 1;
      assertThat(circuit.evaluate(allNumbers)).containsExactly(expected);
      assertThat(circuit.andGates()).isLessThanOrEqualTo(5);
    }
  }

  @Test
  void aRunOfEqualBitsBecomesATree() {
    CircuitBuilder builder = new CircuitBuilder();
    Circuit circuit = builder.build(List.of(builder.lessThan(builder.inputs(128), BigInteger.ONE)));
    assertThat(circuit.andGates()).isEqualTo(127);
    assertThat(circuit.depth()).isEqualTo(7);
  }

  @Test
  void aWireOfAnotherCircuitIsRefused() {
    Wire foreign = new CircuitBuilder().input();
    assertThatThrownBy(() -> new CircuitBuilder().not(foreign))
        .hasMessageContaining("another circuit");
  }
}
