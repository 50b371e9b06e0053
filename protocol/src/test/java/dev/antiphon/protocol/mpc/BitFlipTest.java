package dev.antiphon.protocol.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.mpc.internal.active.Conduct;
import dev.antiphon.protocol.mpc.internal.active.Lockstep;
import dev.antiphon.protocol.mpc.internal.active.MpcCheck;
import dev.antiphon.protocol.mpc.internal.active.MpcStage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A cheater flips one random bit of one random message, and ignores its own checks. A flip is on
 * the wire, or in its own code, so that what it does next fits the lie. Each run has its number as
 * its seed, and {@code -Dflips=N} makes N times as many.
 */
class BitFlipTest {
  private static final int SCALE = Integer.getInteger("flips", 1);
  private static final Circuit CIRCUIT = ActiveParties.circuit(new Random(2), 12, 3);
  private static final int LANES = 16;
  private static final String HARMLESS = "no failure";

  /** What stays the same over a series of runs. */
  private record Series(int count, boolean cold, long[][] weights, Conduct others) {
    ActiveParties parties(int seed) {
      ActiveParties parties =
          cold ? new ActiveParties(count, seed) : ActiveParties.paired(count, seed);
      Arrays.fill(parties.conducts, others);
      return parties;
    }
  }

  private record Place(MpcStage stage, int occurrence, int peer, int words) {}

  @ParameterizedTest
  @CsvSource({
    "2, 1800, false, false",
    "2, 60, false, true",
    "3, 140, false, false",
    "3, 20, false, true",
    "2, 20, true, false"
  })
  void honestPartiesAbortOrHoldTrueShares(int count, int runs, boolean cold, boolean integers) {
    long[][] weights = integers ? new long[][] {{1, 2, -4}} : new long[0][];
    Map<String, Long> endings =
        flip(new Series(count, cold, weights, Conduct.HONEST), runs * SCALE);
    assertThat(endings).hasSizeGreaterThan(2);
    if (runs > 1000) {
      assertThat(endings)
          .containsKeys(
              HARMLESS, "echo", "commitment", "seed tree", "global key", "choice", "triple", "MAC");
    }
    if (SCALE > 1) {
      System.out.println(endings);
    }
  }

  @Test
  void theFlipsFindAMissingMacCheck() {
    Series series = new Series(2, false, new long[0][], Deviation.without(MpcCheck.OPENINGS));
    List<List<Place>> places = places(series);
    assertThatThrownBy(() -> IntStream.range(0, 1000).forEach(seed -> run(series, places, seed)))
        .hasMessageContaining("the shares of run");
  }

  private static Map<String, Long> flip(Series series, int runs) {
    List<List<Place>> places = places(series);
    return IntStream.range(0, runs)
        .parallel()
        .mapToObj(seed -> run(series, places, seed))
        .collect(Collectors.groupingBy(ending -> ending, TreeMap::new, Collectors.counting()));
  }

  /** Lists, for each party, all the words that it could change in an honest run. */
  private static List<List<Place>> places(Series series) {
    ActiveParties parties = series.parties(0);
    List<List<Place>> places = new ArrayList<>();
    for (int party = 0; party < series.count(); party++) {
      List<Place> own = new ArrayList<>();
      places.add(own);
      parties.conducts[party] =
          new Conduct() {
            @Override
            public void alter(MpcStage stage, int peer, long[] words) {
              long earlier =
                  own.stream().filter(p -> p.stage() == stage && p.peer() == peer).count();
              own.add(new Place(stage, (int) earlier, peer, words.length));
            }
          };
    }
    parties.run(CIRCUIT, LANES, series.weights()).assertAllRight();
    // Cold runs are slow, so they spend their flips on the set-up.
    places.forEach(
        own ->
            own.removeIf(
                place ->
                    place.words() == 0
                        || (series.cold() && place.stage().compareTo(MpcStage.SEED_TREES) > 0)));
    return places;
  }

  private static String run(Series series, List<List<Place>> places, int seed) {
    ActiveParties parties = series.parties(seed);
    Random random = parties.random;
    int cheater = random.nextInt(series.count());
    Place place = places.get(cheater).get(random.nextInt(places.get(cheater).size()));
    int bit = random.nextInt(place.words() * Long.SIZE);
    boolean onTheWire = seed % 2 == 0 && place.peer() != Lockstep.NOBODY;
    boolean[] due = {false};
    parties.conducts[cheater] =
        Deviation.at(
            place.stage(),
            place.occurrence(),
            place.peer(),
            words -> {
              due[0] = onTheWire;
              words[bit / Long.SIZE] ^= onTheWire ? 0 : 1L << bit;
            });
    parties.tap =
        (from, to, message) -> {
          if (due[0]) {
            message[random.nextInt(message.length)] ^= (byte) (1 << random.nextInt(Byte.SIZE));
            due[0] = false;
          }
          return true;
        };
    ActiveParties.Run run = parties.run(CIRCUIT, LANES, series.weights());

    List<CheckFailedException> failures = run.failuresBut(cheater);
    if (!failures.isEmpty()) {
      assertThat(failures.stream().flatMap(failure -> failure.peer().stream()))
          .as("who was blamed in run %d", seed)
          .isSubsetOf(parties.ids.get(cheater));
      return failures.get(0).check();
    }
    if (place.stage() == MpcStage.INPUTS && bit < CIRCUIT.inputs() * LANES) {
      // A party may choose its own input.
      run.inputs[cheater][bit / LANES][bit % LANES] ^= true;
    }
    assertThat(run.opened()).as("the shares of run %d", seed).isEqualTo(run.expected());
    return HARMLESS;
  }
}
