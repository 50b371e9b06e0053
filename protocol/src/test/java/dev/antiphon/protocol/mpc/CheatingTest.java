package dev.antiphon.protocol.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.mpc.internal.CheckedTrees;
import dev.antiphon.protocol.mpc.internal.Workspace;
import dev.antiphon.protocol.mpc.internal.active.Conduct;
import dev.antiphon.protocol.mpc.internal.active.Lockstep;
import dev.antiphon.protocol.mpc.internal.active.MpcCheck;
import dev.antiphon.protocol.mpc.internal.active.MpcStage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Cheaters planted in the protocol's own code, with every check in place and with one taken out.
 */
class CheatingTest {
  private static final Circuit CIRCUIT = ActiveParties.circuit(new Random(1), 24, 4);
  private static final int LANES = 16;
  private static final Set<MpcCheck> BLAMELESS = EnumSet.of(MpcCheck.ECHO, MpcCheck.TRIPLES);

  @ParameterizedTest
  @EnumSource
  void aDeviationEndsInAnAbortThatNamesItsCheck(Deviation deviation) {
    ActiveParties parties = parties(deviation, Conduct.HONEST);
    ActiveParties.Run run = parties.run(CIRCUIT, LANES);

    assertThat(run.failuresBut(Deviation.CHEATER))
        .isNotEmpty()
        .allSatisfy(
            failure -> {
              assertThat(failure.check()).isEqualTo(deviation.check.label);
              assertThat(failure.peer())
                  .isEqualTo(
                      Optional.of(parties.ids.get(Deviation.CHEATER))
                          .filter(cheater -> !BLAMELESS.contains(deviation.check)));
            });
    assertThat(run.sides).filteredOn(Evaluation::isDone).isSubsetOf(run.sides[Deviation.CHEATER]);
    assertThat(run.stages.contains(MpcStage.OUTPUTS))
        .as("whether an output was opened")
        .isEqualTo(deviation.check == MpcCheck.OUTPUTS);
  }

  /** The MACs of these 9,600 openings are hashed in many pieces. */
  @ParameterizedTest
  @ValueSource(ints = {0, 70, 149})
  void oneFlippedBitIsCaughtAnywhereInALongOpening(int word) {
    ActiveParties parties = ActiveParties.paired(2, word);
    parties.conducts[0] =
        Deviation.at(
            MpcStage.BUCKETS,
            0,
            Lockstep.NOBODY,
            words -> {
              assertThat(words).hasSize(150);
              words[word] ^= 1L << 63;
            });
    assertThat(parties.run(CIRCUIT, 200).failures[1].check()).isEqualTo(MpcCheck.OPENINGS.label);
  }

  @Test
  void inconsistentChoicesAreCaughtInTheLastChunkOfALaterBatch() {
    ActiveParties parties = ActiveParties.paired(2, 6);
    // Each batch has two extensions, for its key and for its bits.
    parties.conducts[0] =
        Deviation.at(
            MpcStage.EXTENSION,
            3,
            1,
            words -> {
              int all = words.length / CheckedTrees.TREES;
              int last = all % Workspace.CHUNK_WORDS;
              assertThat(last).isBetween(1, all - 1);
              IntStream.rangeClosed(1, 16).forEach(tree -> words[words.length - tree * last] ^= 2);
            });
    assertThat(parties.run(CIRCUIT, 2501).failures[1].check()).isEqualTo(MpcCheck.CHOICES.label);
  }

  @Test
  void everyCheckHasADeviation() {
    assertThat(Stream.of(Deviation.values()).map(deviation -> deviation.check))
        .contains(MpcCheck.values());
  }

  @ParameterizedTest
  @EnumSource(
      names = {"FLIPPED_OPENING", "FLIPPED_BUCKET_OPENING", "BAD_TRIPLES", "WRONG_OUTPUT_SHARE"})
  void withoutItsCheckADeviationSpoilsTheShares(Deviation deviation) {
    ActiveParties.Run run =
        parties(deviation, Deviation.without(deviation.check)).run(CIRCUIT, LANES);
    assertThat(run.opened()).isNotEqualTo(run.expected());
  }

  /** A later check may stop these too, but only after messages that could give away a secret. */
  @ParameterizedTest
  @EnumSource(
      names = {
        "BAD_BATCH_SEED_TREE",
        "CHOICES_DIFFER_BY_PEER",
        "KEY_DIFFERS_BY_PEER",
        "SKIPPED_NOT_GATES",
        "INPUT_DIFFERS_BY_PEER",
        "STEERED_COIN",
        "BAD_BASE_OT_CHALLENGES",
        "BAD_BASE_OT_ANSWER"
      })
  void withoutItsCheckTheVictimGoesOnTalkingOrBlamesAnother(Deviation deviation) {
    ActiveParties parties = parties(deviation, Deviation.without(deviation.check));
    ActiveParties.Run unchecked = parties.run(CIRCUIT, LANES);
    ActiveParties.Run checked = parties(deviation, Conduct.HONEST).run(CIRCUIT, LANES);
    boolean blamesAnHonestParty =
        unchecked.failuresBut(Deviation.CHEATER).stream()
            .flatMap(failure -> failure.peer().stream())
            .anyMatch(peer -> !peer.equals(parties.ids.get(Deviation.CHEATER)));
    assertThat(unchecked.sent[1] > checked.sent[1] || blamesAnHonestParty).isTrue();
  }

  @Test
  void aLaterPartyThatSkipsItsNotGatesChangesNothingThatTheOthersSee() {
    List<List<ByteBuffer>> views = new ArrayList<>();
    int[] skipped = {0};
    for (boolean skips : new boolean[] {false, true}) {
      ActiveParties parties = ActiveParties.paired(3, 1);
      parties.conducts[2] =
          Deviation.at(
              MpcStage.NOT_GATES,
              skips ? 0 : -1,
              Lockstep.NOBODY,
              words -> {
                Arrays.fill(words, 0);
                skipped[0]++;
              });
      List<ByteBuffer> view = new ArrayList<>();
      parties.tap = (from, to, message) -> view.add(ByteBuffer.wrap(message));
      parties.run(CIRCUIT, LANES).assertAllRight();
      views.add(view);
    }
    assertThat(skipped[0]).isOne();
    assertThat(views.get(1)).isEqualTo(views.get(0));
  }

  /** This is the leak that the buckets are for: the cheater learns one bit of one member's x. */
  @Test
  void oneBadRowIsCaughtHalfTheTimeAndOtherwiseChangesNothing() {
    int caught = 0;
    for (int seed = 0; seed < 60; seed++) {
      ActiveParties parties = ActiveParties.paired(2, seed);
      parties.conducts[0] = Deviation.at(MpcStage.TRIPLE_ROWS, 0, 1, Deviation::flip);
      ActiveParties.Run run = parties.run(CIRCUIT, 1);
      if (run.failures[1] == null) {
        run.assertAllRight();
      } else {
        assertThat(run.failures[1].check()).isEqualTo(MpcCheck.TRIPLES.label);
        caught++;
      }
    }
    assertThat(caught).isBetween(18, 42);
  }

  @Test
  void aGuessAtAKeyBitFollowedBySilenceSaysNothingOfTheNextKey() {
    assertThat(guesses(false)).containsOnly(true, false);
    assertThat(guesses(true)).as("if the key were kept").hasSize(1);
  }

  /** Returns how the same guess fared in each of several evaluations. */
  private static Set<Boolean> guesses(boolean keepsItsKey) {
    ActiveParties parties = ActiveParties.paired(2, 5);
    Runnable restore = parties.keyRestorer(1);
    Set<Boolean> outcomes = new HashSet<>();
    for (int trial = 0; trial < 6; trial++) {
      // The challenge of OT 0 follows a point, and matters only if that bit of the key is 1.
      parties.conducts[0] = Deviation.at(MpcStage.BASE_OT_CHALLENGE, 0, 1, words -> words[8] ^= 1);
      parties.pairings[0] = new Pairings();
      int[] sent = {0};
      parties.tap = (from, to, message) -> from != 0 || sent[0]++ < 3;
      List<CheckFailedException> failures = parties.run(CIRCUIT, 1).failuresBut(0);
      assertThat(failures).allMatch(failure -> failure.check().equals("base OT proof"));
      outcomes.add(failures.isEmpty());
      if (keepsItsKey) {
        restore.run();
      }
    }
    return outcomes;
  }

  @Test
  void theKeyThatAFailedTripleCheckRevealsServedNoEarlierBatch() {
    Set<Long> first = revealedKey(0);
    assertThat(first).as("the two words of the XOR of the deltas").hasSize(2);
    assertThat(revealedKey(1)).hasSize(2).doesNotContainAnyElementsOf(first);
  }

  /**
   * Spoils one triple of a batch, in a run that is otherwise the same, and reads the check's sums.
   */
  private static Set<Long> revealedKey(int batch) {
    ActiveParties parties = ActiveParties.paired(2, 4);
    Conduct cheater = Deviation.at(MpcStage.TRIPLE_BITS, batch, Lockstep.NOBODY, Deviation::flip);
    long[][] sums = new long[2][];
    for (int party = 0; party < 2; party++) {
      int self = party;
      parties.conducts[party] =
          new Conduct() {
            @Override
            public void alter(MpcStage stage, int peer, long[] words) {
              (self == 0 ? cheater : Conduct.HONEST).alter(stage, peer, words);
              sums[self] = stage == MpcStage.TRIPLE_SUMS ? words : sums[self];
            }
          };
    }
    // XOR gates take room but little time, so these lanes make two batches.
    CircuitBuilder builder = new CircuitBuilder();
    Wire a = builder.input();
    Wire wire = builder.and(a, builder.input());
    for (int i = 0; i < 10_000; i++) {
      wire = builder.xor(wire, a);
    }
    assertThat(parties.run(builder.build(List.of(wire)), 60).failures[1]).isNotNull();
    Set<Long> words = new HashSet<>();
    LongStream.range(0, sums[0].length)
        .forEach(i -> words.add(sums[0][(int) i] ^ sums[1][(int) i]));
    words.remove(0L);
    return words;
  }

  private static ActiveParties parties(Deviation deviation, Conduct others) {
    ActiveParties parties = ActiveParties.paired(3, deviation.ordinal());
    Arrays.fill(parties.conducts, others);
    parties.conducts[Deviation.CHEATER] = deviation.conduct();
    if (deviation.needsNewPairing()) {
      parties.pairings[1] = new Pairings();
    }
    return parties;
  }
}
