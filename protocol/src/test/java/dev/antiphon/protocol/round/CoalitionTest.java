package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.Pairings;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.internal.noise.NoiseContext;
import dev.antiphon.protocol.round.internal.noise.NoiseStock;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.io.ByteArrayOutputStream;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The server and T users try to guess the sign of N in the ring mechanism, which with no
 * information is right half the time. The server sees nothing of this phase. The coalition's own
 * randomness is the same in every run, so the plaintext that it receives is all that it knows; to
 * that it adds its noise, its shares of N, and their sum with each word that it received.
 *
 * <p>Runs are seeded. With 600 in the exam, a guesser that knows nothing passes 0.61 with
 * probability under 1e-6 (Hoeffding, over two strategies).
 */
class CoalitionTest {
  private static final int RUNS = 1200;
  private static final double LIMIT = 0.61;

  enum Fault {
    NONE,
    /** The honest contributor adds no randomness, so one user in effect samples N. */
    ONE_USER_SAMPLES,
    /** The honest contributor hands over its share, so one user can add up N. */
    ONE_USER_COLLECTS,
    /** N is opened under a mask that is opened too. */
    MASK_IS_OPENED
  }

  private record Letter(int from, int to, Message message) {}

  private static double score(int users, Set<Integer> coalition, Fault fault, int runs) {
    World world = new World(users, 1);
    Request request =
        Request.of("r", World.sum(Mechanism.ring(), "1")).withCollusion(coalition.size());
    Terms terms = new Round(request, world.roster).terms();
    List<Pairings> pairings = Stream.generate(Pairings::new).limit(users + 1).toList();
    List<Guesser.View> views = new ArrayList<>();
    for (int run = -1; run < runs; run++) {
      Deque<Letter> post = new ArrayDeque<>();
      LoneMaker[] makers = new LoneMaker[users + 1];
      for (int user = 1; user <= users; user++) {
        int from = user;
        boolean fixed = coalition.contains(user) || fault == Fault.ONE_USER_SAMPLES;
        SecureRandom random = new SeededRandom(fixed ? user : world.random.nextLong());
        NoiseContext noiseContext =
            new NoiseContext(
                PartyId.user(user), random, pairings.get(user), new NoiseStock(), done -> {});
        makers[user] =
            new LoneMaker(
                noiseContext,
                terms,
                "a",
                false,
                (to, message) -> post.add(new Letter(from, to.number(), message)));
      }
      List<Letter> delivered = new ArrayList<>();
      while (!post.isEmpty()) {
        Letter letter = post.remove();
        delivered.add(letter);
        makers[letter.to()].receive(PartyId.user(letter.from()), letter.message());
      }
      // The first run sets up the OTs, before any N that counts exists.
      if (run >= 0) {
        views.add(view(makers, delivered, coalition, fault, world.random));
      }
    }
    return Guesser.score(views);
  }

  private static Guesser.View view(
      LoneMaker[] makers,
      List<Letter> letters,
      Set<Integer> coalition,
      Fault fault,
      Random random) {
    long aggregate = 0;
    long ownNoise = 0;
    for (int user = 1; user < makers.length; user++) {
      long z = makers[user].noise().orElseThrow()[0];
      aggregate += z;
      ownNoise += coalition.contains(user) ? z : 0;
    }
    long ownShares = ownNoise;
    List<byte[]> seen = new ArrayList<>();
    for (Letter letter : letters) {
      int inward =
          (coalition.contains(letter.to()) ? 1 : 0) - (coalition.contains(letter.from()) ? 1 : 0);
      if (letter.message() instanceof Message.Seed seed) {
        ownShares += inward * new Prg(seed.seed()).nextLong();
      }
      if (inward > 0) {
        seen.add(
            letter.message() instanceof Message.Seed seed
                ? seed.seed()
                : letter.message().encode().bytes());
      }
    }
    long mask = random.nextLong();
    if (fault == Fault.ONE_USER_COLLECTS) {
      seen.add(Words.toBytes(new long[] {aggregate - ownShares}));
    } else if (fault == Fault.MASK_IS_OPENED) {
      seen.add(Words.toBytes(new long[] {mask >>> 63, (mask ^ aggregate) >>> 63}));
    }
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    ByteArrayOutputStream brief = new ByteArrayOutputStream();
    all.writeBytes(Words.toBytes(new long[] {ownNoise, ownShares}));
    for (byte[] message : seen) {
      all.writeBytes(message);
      for (int at = 0; at + Long.BYTES <= message.length; at += Long.BYTES) {
        all.write((int) ((ownShares + Words.get(message, at)) >>> 56));
      }
      // Gate openings are short; seeds and OT messages would only add unknowns.
      if (message.length < 32) {
        brief.writeBytes(message);
      }
    }
    return new Guesser.View(
        BitSet.valueOf(all.toByteArray()), BitSet.valueOf(brief.toByteArray()), aggregate < 0);
  }

  @Test
  void aCoalitionDoesNoBetterThanChance() {
    List<Set<Integer>> coalitions = List.of(Set.of(2), Set.of(1, 3));
    assertThat(coalitions.parallelStream().map(coalition -> score(3, coalition, Fault.NONE, RUNS)))
        .allSatisfy(score -> assertThat(score).isLessThan(LIMIT));
  }

  @Test
  void theSameCoalitionBreaksEachPlantedFault() {
    List<Fault> faults =
        List.of(Fault.ONE_USER_SAMPLES, Fault.ONE_USER_COLLECTS, Fault.MASK_IS_OPENED);
    assertThat(
            faults.parallelStream()
                .map(
                    fault ->
                        score(
                            3, Set.of(2), fault, fault == Fault.MASK_IS_OPENED ? RUNS : RUNS / 10)))
        .allSatisfy(score -> assertThat(score).isGreaterThan(0.95));
  }

  @Test
  void evenWithNoCollusionTwoUsersShareTheNoise() {
    Request request = Request.of("r", World.sum(Mechanism.ring(), "1")).withCollusion(0);
    assertThat(new Round(request, new World(3, 1).roster).terms().plan.contributors()).isEqualTo(2);
  }
}
