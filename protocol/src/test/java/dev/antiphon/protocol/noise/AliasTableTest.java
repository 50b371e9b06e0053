package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.CircuitBuilder;
import dev.antiphon.protocol.noise.AliasTable.Column;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AliasTableTest {
  @ParameterizedTest
  @CsvSource({"64, 8, 0", "64, 8, 3", "16, 7, 7", "2, 5, 2"})
  void everyInputTogetherGivesExactlyTheMasses(int size, int bits, int apart) {
    AliasTable table =
        AliasTable.of(
            LongStream.rangeClosed(1, size).mapToObj(k -> Enclosure.of(k * k)).toList(), bits);
    Circuit circuit = circuit(table, apart);
    long[] counts = new long[size];
    for (int first = 0; first < 1 << circuit.inputs(); first += Long.SIZE) {
      long[] inputs = new long[circuit.inputs()];
      for (int lane = 0; lane < Long.SIZE; lane++) {
        put(inputs, lane, BigInteger.valueOf(first + lane));
      }
      long[] outputs = circuit.evaluate(inputs);
      for (int lane = 0; lane < Long.SIZE; lane++) {
        counts[number(outputs, lane)]++;
      }
    }
    List<Enclosure> law =
        Arrays.stream(counts)
            .mapToObj(count -> Enclosure.dyadic(BigInteger.valueOf(count), circuit.inputs()))
            .toList();
    assertThat(law).isEqualTo(table.masses()).isNotEqualTo(planted(table, 0, 0).masses());
  }

  @Test
  void weightsThatFitTheBitsAreKeptExactly() {
    List<Enclosure> weights = LongStream.of(7, 4, 0, 5).mapToObj(Enclosure::of).toList();
    assertThat(AliasTable.of(weights, 2).masses())
        .map(mass -> mass.upperBound() * 16)
        .containsExactly(7.0, 4.0, 0.0, 5.0);
  }

  @ParameterizedTest
  @CsvSource({"8, 0", "-1, 0", "1, 2", "1, -1"})
  void refusesAConstantThatTheCircuitWouldReadDifferently(long threshold, int alias) {
    List<Column> columns =
        List.of(new Column(BigInteger.ONE, 1), new Column(BigInteger.valueOf(threshold), alias));
    assertThatIllegalArgumentException().isThrownBy(() -> new AliasTable(3, columns));
  }

  /** Returns the table with one bit of one threshold flipped. */
  static AliasTable planted(AliasTable table, int column, int bit) {
    List<Column> columns = new ArrayList<>(table.columns());
    Column right = columns.get(column);
    columns.set(column, new Column(right.threshold().flipBit(bit), right.alias()));
    return new AliasTable(table.bits(), columns);
  }

  /** Lane {@code k} holds column {@code k}, and a number that first differs at one place. */
  static void assertReadsEveryBit(AliasTable table, int apart) {
    Circuit circuit = circuit(table, apart);
    int size = table.columns().size();
    for (int places = 0; places <= table.bits(); places++) {
      BigInteger differs = BigInteger.ONE.shiftLeft(places).subtract(BigInteger.ONE);
      long[] inputs = new long[circuit.inputs()];
      int[] expected = new int[size];
      for (int k = 0; k < size; k++) {
        put(inputs, k, differs.shiftLeft(table.width()).add(BigInteger.valueOf(k)));
        BigInteger threshold = table.columns().get(k).threshold();
        boolean below = threshold.xor(differs).compareTo(threshold) < 0;
        expected[k] = below ? k : table.columns().get(k).alias();
      }
      long[] outputs = circuit.evaluate(inputs);
      int[] actual = new int[size];
      Arrays.setAll(actual, lane -> number(outputs, lane));
      assertThat(actual).isEqualTo(expected);
    }
  }

  private static Circuit circuit(AliasTable table, int apart) {
    CircuitBuilder builder = new CircuitBuilder();
    return builder.build(table.sample(builder, apart));
  }

  private static void put(long[] words, int lane, BigInteger value) {
    for (int i = 0; i < words.length; i++) {
      words[i] |= value.testBit(i) ? 1L << lane : 0;
    }
  }

  private static int number(long[] words, int lane) {
    int number = 0;
    for (int i = 0; i < words.length; i++) {
      number |= (int) (words[i] >>> lane & 1) << i;
    }
    return number;
  }
}
