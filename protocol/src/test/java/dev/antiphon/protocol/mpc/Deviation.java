package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.mpc.internal.CheckedTrees;
import dev.antiphon.protocol.mpc.internal.active.Conduct;
import dev.antiphon.protocol.mpc.internal.active.Lockstep;
import dev.antiphon.protocol.mpc.internal.active.MpcCheck;
import dev.antiphon.protocol.mpc.internal.active.MpcStage;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;

/** Ways in which the first of three parties cheats, each with the check that must catch it. */
enum Deviation {
  SKIPPED_NOT_GATES(
      MpcCheck.OPENINGS, MpcStage.NOT_GATES, 0, false, words -> Arrays.fill(words, 0)),
  FLIPPED_OPENING(MpcCheck.OPENINGS, MpcStage.AND_GATES, 0, false, Deviation::scramble),
  FLIPPED_BUCKET_OPENING(MpcCheck.OPENINGS, MpcStage.BUCKETS, 0, false, Deviation::scramble),
  BAD_TRIPLES(MpcCheck.TRIPLES, MpcStage.TRIPLE_BITS, 0, false, Deviation::scramble),
  ONE_BAD_TRIPLE(MpcCheck.TRIPLES, MpcStage.TRIPLE_BITS, 0, false, Deviation::flip),
  BAD_TRIPLE_ROWS(MpcCheck.TRIPLES, MpcStage.TRIPLE_ROWS, 0, true, Deviation::scramble),
  BAD_LASTING_SEED_TREE(MpcCheck.SEED_TREES, MpcStage.SEED_TREES, 0, true, Deviation::bendTree),
  BAD_BATCH_SEED_TREE(MpcCheck.SEED_TREES, MpcStage.SEED_TREES, 1, true, Deviation::bendTree),
  CHOICES_DIFFER_BY_TREE(MpcCheck.CHOICES, MpcStage.EXTENSION, 1, true, words -> choose(words, 16)),
  CHOICES_DIFFER_BY_PEER(MpcCheck.CHOICES, MpcStage.EXTENSION, 1, true, words -> choose(words, 32)),
  KEY_DIFFERS_BY_TREE(MpcCheck.ONE_KEY, MpcStage.EXTENSION, 0, true, words -> choose(words, 16)),
  KEY_DIFFERS_BY_PEER(MpcCheck.ONE_KEY, MpcStage.EXTENSION, 0, true, words -> choose(words, 32)),
  INPUT_DIFFERS_BY_PEER(MpcCheck.ECHO, MpcStage.INPUTS, 0, true, Deviation::flip),
  COMMITMENT_DIFFERS_BY_PEER(MpcCheck.ECHO, MpcStage.COMMITMENT, 0, true, Deviation::flip),
  STEERED_COIN(MpcCheck.COMMITMENT, MpcStage.DECOMMITMENT, 0, false, Deviation::flip),
  WRONG_OUTPUT_SHARE(MpcCheck.OUTPUTS, MpcStage.OUTPUTS, 0, false, Deviation::flip),
  POINT_OFF_THE_CURVE(MpcCheck.FORMAT, MpcStage.BASE_OT_CHOICES, 0, true, Deviation::scramble),
  BAD_BASE_OT_CHALLENGES(
      MpcCheck.BASE_OT_PROOF,
      MpcStage.BASE_OT_CHALLENGE,
      0,
      true,
      words -> Arrays.fill(words, 8, words.length - 4, 0)),
  BAD_BASE_OT_ANSWER(MpcCheck.BASE_OT_ANSWER, MpcStage.BASE_OT_ANSWER, 0, true, Deviation::flip);

  static final int CHEATER = 0;

  final MpcCheck check;

  private final MpcStage stage;
  private final int occurrence;
  private final boolean towardsOnePeer;
  private final Consumer<long[]> change;

  Deviation(
      MpcCheck check,
      MpcStage stage,
      int occurrence,
      boolean towardsOnePeer,
      Consumer<long[]> change) {
    this.check = check;
    this.stage = stage;
    this.occurrence = occurrence;
    this.towardsOnePeer = towardsOnePeer;
    this.change = change;
  }

  /** Returns whether it happens only while two parties pair. */
  boolean needsNewPairing() {
    return stage.compareTo(MpcStage.SEED_TREES) <= 0 && occurrence == 0;
  }

  Conduct conduct() {
    return at(stage, occurrence, towardsOnePeer ? 1 : Lockstep.NOBODY, change);
  }

  /** Returns a cheater that changes its words once, and that no check of its own stops. */
  static Conduct at(MpcStage stage, int occurrence, int receiver, Consumer<long[]> change) {
    return new Conduct() {
      private int seen;

      @Override
      public void alter(MpcStage now, int peer, long[] words) {
        if (now == stage && peer == receiver && seen++ == occurrence) {
          change.accept(words);
        }
      }

      @Override
      public boolean enforces(MpcCheck check) {
        return false;
      }
    };
  }

  /** Returns an honest party from whose code one check was taken out. */
  static Conduct without(MpcCheck missing) {
    return new Conduct() {
      @Override
      public boolean enforces(MpcCheck check) {
        return check != missing;
      }
    };
  }

  static void flip(long[] words) {
    words[0] ^= 1;
  }

  private static void scramble(long[] words) {
    Random random = new Random(1);
    Arrays.setAll(words, i -> words[i] ^ random.nextLong());
  }

  /** Changes both sides of the first level of a tree, so that it is wrong for every hole. */
  private static void bendTree(long[] words) {
    words[0] ^= 1;
    words[2] ^= 1;
  }

  /** Makes the opposite choice for one OT in some of the trees, of an extension of one chunk. */
  private static void choose(long[] words, int trees) {
    for (int tree = 0; tree < trees; tree++) {
      words[tree * words.length / CheckedTrees.TREES] ^= 2;
    }
  }
}
