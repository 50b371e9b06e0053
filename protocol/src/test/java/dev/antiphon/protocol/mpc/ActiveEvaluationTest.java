package dev.antiphon.protocol.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.mpc.internal.active.MpcStage;
import dev.antiphon.protocol.party.PartyId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Active evaluation among honest parties. */
class ActiveEvaluationTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4})
  void sharesOpenToWhatTheClearCircuitGives(int count) {
    ActiveParties parties = ActiveParties.paired(count, count);
    Random random = new Random(count);
    for (int lanes : new int[] {1, count == 2 ? 65 : 5}) {
      Circuit circuit = ActiveParties.circuit(random, 100, 6);
      long[][] weights = {{1, 2, 4, 8, 16, -32}, {0, -1, 3, Long.MIN_VALUE, random.nextLong(), 0}};
      parties.run(circuit, lanes, weights).assertAllRight();
      parties.run(circuit, lanes).assertAllRight();
    }
  }

  @Test
  void manyBatchesKeepTheirLanes() {
    Circuit circuit = ActiveParties.circuit(new Random(1), 40, 3);
    ActiveParties parties = ActiveParties.paired(2, 1);
    ActiveParties.Run numbers = parties.run(circuit, 401, new long[] {1, 2, -4});
    ActiveParties.Run bits = parties.run(circuit, 4501);
    for (ActiveParties.Run run : List.of(numbers, bits)) {
      run.assertAllRight();
      assertThat(run.stages).filteredOn(MpcStage.OUTPUTS::equals).hasSizeGreaterThan(1);
    }
  }

  @Test
  void aCircuitNeedsNoAndGateInputOrOutput() {
    ActiveParties parties = ActiveParties.paired(3, 2);
    CircuitBuilder free = new CircuitBuilder();
    parties.run(free.build(free.inputs(3)), 5).assertAllRight();
    CircuitBuilder fixed = new CircuitBuilder();
    Circuit constants = fixed.build(List.of(fixed.constant(true), fixed.constant(false)));
    parties.run(constants, 2, new long[] {-7, 1}).assertAllRight();
    parties.run(new CircuitBuilder().build(List.of()), 1).assertAllRight();
  }

  @Test
  void sharesAreUniformWhenTheInputsAreNot() {
    CircuitBuilder builder = new CircuitBuilder();
    Circuit circuit = builder.build(List.of(builder.input()));
    List<Evaluation> sides =
        new Parties(2, 3)
            .run(
                circuit,
                (party, side) ->
                    side.security(Security.ACTIVE)
                        .lanes(64)
                        .inputs((input, lane) -> false)
                        .integerShares());
    for (Evaluation side : sides) {
      assertThat(side.integerShares()).doesNotHaveDuplicates();
      assertThat(LongStream.of(side.integerShares()).map(Long::bitCount).sum())
          .isBetween(2048L - 160, 2048L + 160);
    }
  }

  @Test
  void pairingsAreKeptAfterAFinishAndRedoneWithOnlyARestartedPeer() {
    Circuit circuit = ActiveParties.circuit(new Random(4), 20, 2);
    ActiveParties parties = new ActiveParties(3, 4);
    assertThat(parties.run(circuit, 1).pairedAnew).containsExactly(2, 2, 2);
    assertThat(parties.run(circuit, 1).pairedAnew).containsExactly(0, 0, 0);
    parties.pairings[1] = new Pairings();
    ActiveParties.Run run = parties.run(circuit, 1);
    run.assertAllRight();
    assertThat(run.pairedAnew).containsExactly(1, 2, 1);
  }

  @Test
  void anEvaluationThatIsMerelyDroppedTakesTheKeyWithIt() {
    Circuit circuit = ActiveParties.circuit(new Random(5), 20, 2);
    ActiveParties parties = ActiveParties.paired(3, 5);
    Evaluation.builder(circuit, parties.ids.get(0), parties.ids.subList(0, 2))
        .security(Security.ACTIVE)
        .pairings(parties.pairings[0])
        .start((to, message) -> {});
    assertThat(parties.run(circuit, 1).pairedAnew).containsExactly(2, 1, 1);
  }

  @Test
  void theModesShareNoPairing() {
    Circuit circuit = ActiveParties.circuit(new Random(6), 20, 2);
    Parties parties = new Parties(2, 6);
    List<Long> bytes = new ArrayList<>();
    for (Security mode : List.of(Security.PASSIVE, Security.ACTIVE, Security.PASSIVE)) {
      parties.run(circuit, (party, side) -> side.security(mode));
      bytes.add(parties.bytes);
    }
    Parties onlyActive = new Parties(2, 7);
    onlyActive.run(circuit, (party, side) -> side.security(Security.ACTIVE));
    assertThat(bytes.get(1)).isEqualTo(onlyActive.bytes);
    assertThat(bytes.get(2)).isLessThan(bytes.get(0) / 10);
  }

  @Test
  void partiesThatDisagreeOnTheSettingsStopAtTheGreeting() {
    Circuit circuit = ActiveParties.circuit(new Random(7), 20, 2);
    assertThatThrownBy(
            () ->
                new Parties(2, 7)
                    .run(circuit, (party, side) -> side.security(Security.ACTIVE).lanes(1 + party)))
        .isInstanceOf(CheckFailedException.class)
        .hasMessage("the echo check failed");
    assertThatThrownBy(
            () ->
                new Parties(2, 7)
                    .run(circuit, (party, side) -> side.security(Security.values()[party])))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aFailedEvaluationTakesNoMoreMessages() {
    List<PartyId> ids = List.of(PartyId.user(1), PartyId.user(2), PartyId.user(3));
    List<byte[]> sent = new ArrayList<>();
    Evaluation side =
        Evaluation.builder(ActiveParties.circuit(new Random(8), 20, 2), ids.get(0), ids)
            .security(Security.ACTIVE)
            .start((to, message) -> sent.add(message));
    byte[] greeting = sent.get(0);
    side.receive(ids.get(2), Arrays.copyOf(greeting, 3));
    for (int again = 0; again < 2; again++) {
      assertThatThrownBy(() -> side.receive(ids.get(1), greeting))
          .isInstanceOfSatisfying(
              CheckFailedException.class,
              failure -> {
                assertThat(failure.check()).isEqualTo("format");
                assertThat(failure.peer()).contains(ids.get(2));
              });
    }
    assertThat(sent).hasSize(2);
    assertThatThrownBy(() -> side.outputShare(0, 0)).hasMessageContaining("not done");
  }

  @Test
  void aPeerCannotQueueMessagesWithoutEnd() {
    List<PartyId> ids = List.of(PartyId.user(1), PartyId.user(2), PartyId.user(3));
    Evaluation side =
        Evaluation.builder(ActiveParties.circuit(new Random(9), 20, 2), ids.get(0), ids)
            .security(Security.ACTIVE)
            .start((to, message) -> {});
    side.receive(ids.get(1), new byte[8]);
    side.receive(ids.get(1), new byte[8]);
    assertThatThrownBy(() -> side.receive(ids.get(1), new byte[8]))
        .hasMessage("the format check failed for " + ids.get(1));
  }
}
