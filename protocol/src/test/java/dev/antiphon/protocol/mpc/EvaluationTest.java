package dev.antiphon.protocol.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.party.PartyId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluationTest {
  private static Circuit randomCircuit(Random random, int gates, int outputs) {
    CircuitBuilder builder = new CircuitBuilder();
    List<Wire> wires = new ArrayList<>(builder.inputs(12));
    wires.add(builder.constant(true));
    wires.add(builder.constant(false));
    for (int i = 0; i < gates; i++) {
      Wire a = wires.get(random.nextInt(wires.size()));
      Wire b = wires.get(random.nextInt(wires.size()));
      wires.add(
          switch (random.nextInt(5)) {
            case 0 -> builder.not(a);
            case 1 -> builder.and(a, b);
            case 2 -> builder.or(a, b);
            default -> builder.xor(a, b);
          });
    }
    return builder.build(wires.subList(wires.size() - outputs, wires.size()));
  }

  private static void assertEqualsClear(
      Circuit circuit, Parties parties, int count, int lanes, boolean integers) {
    Random random = new Random(lanes);
    long[][][] shares = new long[count][(lanes + 63) / 64][];
    for (long[][] party : shares) {
      Arrays.setAll(party, word -> random.longs(circuit.inputs()).toArray());
    }
    List<Evaluation> sides =
        parties.run(
            circuit,
            (party, builder) -> {
              builder.lanes(lanes);
              builder.inputs((input, lane) -> (shares[party][lane / 64][input] >>> lane & 1) == 1);
              if (integers) {
                builder.integerShares();
              }
            });
    long[] expected = new long[lanes];
    for (int word = 0; word * 64 < lanes; word++) {
      long[] inputs = new long[circuit.inputs()];
      for (long[][] party : shares) {
        Words.xor(party[word], inputs);
      }
      long[] outputs = circuit.evaluate(inputs);
      for (int lane = word * 64; lane < Math.min(lanes, word * 64 + 64); lane++) {
        for (int bit = 0; bit < (integers ? 64 : outputs.length); bit++) {
          expected[lane] |= (outputs[Math.min(bit, outputs.length - 1)] >>> lane & 1) << bit;
        }
      }
    }
    long[] actual = new long[lanes];
    for (Evaluation side : sides) {
      long[] additive = integers ? side.integerShares() : new long[lanes];
      for (int lane = 0; lane < lanes; lane++) {
        actual[lane] += additive[lane];
        for (int bit = 0; !integers && bit < circuit.outputs(); bit++) {
          actual[lane] ^= (side.outputShare(bit, lane) ? 1L : 0) << bit;
        }
      }
    }
    assertThat(actual).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void sharesOpenToWhatTheClearCircuitGives(int count) {
    Parties parties = new Parties(count, count);
    Random random = new Random(count);
    for (int lanes : new int[] {1, 2, 3, 17, 33, 64, 65, 700}) {
      Circuit circuit = randomCircuit(random, 64 + random.nextInt(200), 1 + random.nextInt(64));
      assertEqualsClear(circuit, parties, count, lanes, true);
      assertEqualsClear(circuit, parties, count, lanes, false);
    }
  }

  @Test
  void manyBatchesKeepTheirLanes() {
    Circuit circuit = randomCircuit(new Random(1), 80, 20);
    assertEqualsClear(circuit, new Parties(3, 1), 3, 21_000, true);
    assertEqualsClear(circuit, new Parties(2, 2), 2, 21_000, false);
  }

  @Test
  void aCircuitWithNoAndGateStillConverts() {
    CircuitBuilder builder = new CircuitBuilder();
    Circuit circuit = builder.build(builder.inputs(9));
    Parties parties = new Parties(4, 3);
    assertEqualsClear(circuit, parties, 4, 5, true);
    assertEqualsClear(circuit, parties, 4, 13_000, false);
  }

  @Test
  void setUpIsKeptWhileThePairLivesAndRedoneAfterARestart() {
    Circuit circuit = randomCircuit(new Random(4), 60, 8);
    Parties parties = new Parties(2, 4);
    assertEqualsClear(circuit, parties, 2, 1, true);
    long cold = parties.bytes;
    assertEqualsClear(circuit, parties, 2, 1, true);
    assertThat(parties.bytes).isLessThan(cold / 10);
    parties.restart(1);
    assertEqualsClear(circuit, parties, 2, 1, true);
    assertThat(parties.bytes).isEqualTo(cold);
  }

  @Test
  void equalInputsNeverLookEqualOnTheWire() {
    CircuitBuilder builder = new CircuitBuilder();
    Circuit circuit = builder.build(List.of(builder.and(builder.input(), builder.input())));
    Parties parties = new Parties(2, 7);
    for (int run = 0; run < 2; run++) {
      parties.run(circuit, (party, side) -> side.lanes(3 * 6144).inputs((input, lane) -> false));
    }
    assertThat(parties.sent)
        .filteredOn(message -> Words.get(message, 0) >= 0)
        .hasSize(2 * 3 * 2 * 2)
        .extracting(message -> Words.get(message, Long.BYTES))
        .doesNotHaveDuplicates()
        .doesNotContain(0L);
  }

  @Test
  void reportedRoundsAreTheCausalDepthAfterTheGreeting() {
    Circuit circuit = randomCircuit(new Random(5), 200, 8);
    Parties parties = new Parties(2, 5);
    parties.run(circuit, (party, builder) -> builder.integerShares());
    List<Evaluation> sides = parties.run(circuit, (party, builder) -> builder.integerShares());
    assertThat(sides.get(0).rounds()).isEqualTo(circuit.depth() + 2).isEqualTo(parties.depth - 1);
  }

  @Test
  void messagesThatDoNotFitAreRefused() {
    Circuit circuit = randomCircuit(new Random(6), 20, 4);
    List<PartyId> ids = List.of(PartyId.user(1), PartyId.user(2));
    List<byte[]> sent = new ArrayList<>();
    Evaluation side =
        Evaluation.builder(circuit, ids.get(0), ids).start((to, message) -> sent.add(message));
    byte[] greeting = sent.get(0);
    assertThatThrownBy(() -> side.receive(PartyId.user(3), greeting))
        .hasMessageContaining("not a peer");
    assertThatThrownBy(() -> side.receive(ids.get(1), new byte[3])).hasMessageContaining("header");
    assertThatThrownBy(() -> side.receive(ids.get(1), Arrays.copyOf(greeting, greeting.length + 1)))
        .hasMessageContaining("expected a message of");
    assertThatThrownBy(() -> side.receive(ids.get(1), Words.toBytes(new long[] {7})))
        .hasMessageContaining("no current batch");
    assertThatThrownBy(() -> side.outputShare(0, 0)).hasMessageContaining("not done");
  }
}
