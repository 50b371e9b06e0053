package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.mpc.CheckFailedException;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.Evaluation;
import dev.antiphon.protocol.mpc.Pairings;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.simulator.internal.experiment.Cheating;
import dev.antiphon.simulator.internal.random.Seeded;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Views of a count whose noise comes from the real MPC, while the first contributor leaves out NOT
 * gates. If an honest contributor ends with no shares it sends no report, and its masks hide the
 * rest.
 */
public final class CheatedViews extends Views {
  private static final int LANES = 1024;

  private record Mail(PartyId from, PartyId to, byte[] bytes) {}

  private final Game game;
  private final Cheating cheating;
  private final Seeded random;
  private final Consumer<OptionalLong> listener;
  private final List<PartyId> parties;
  private final List<Pairings> pairings;
  private final Circuit honest;
  private final Circuit altered;
  private final long[] weights;
  private final Deque<OptionalLong> noise = new ArrayDeque<>();

  /** Tells the listener each view's noise, or that its evaluation was stopped. */
  public CheatedViews(
      Game game, Cheating cheating, Seeded random, Consumer<OptionalLong> listener) {
    this.game = game;
    this.cheating = cheating;
    this.random = random;
    this.listener = listener;
    int contributors = Math.max(2, game.setting().collusion() + 1);
    parties = IntStream.rangeClosed(1, contributors).mapToObj(PartyId::user).toList();
    pairings = Stream.generate(Pairings::new).limit(contributors).toList();
    CountCircuit circuit = new CountCircuit(game.setting().epsilon().doubleValue());
    honest = circuit.without(0);
    altered = circuit.without((int) Math.round(cheating.skipped() * circuit.coins()));
    weights = circuit.weights();
  }

  @Override
  long unit() {
    return 1L << NoisePlan.GRID_BITS;
  }

  @Override
  View next() {
    if (noise.isEmpty()) {
      evaluate();
    }
    OptionalLong sample = noise.remove();
    listener.accept(sample);
    View view = new View(game.setting().users());
    long mask = random.nextLong();
    view.addMask(game.target(), mask, false);
    if (sample.isPresent()) {
      view.addMask(0, -mask, false);
      view.addNoise(0, sample.getAsLong() * unit(), false);
    }
    return view;
  }

  private void evaluate() {
    Deque<Mail> mail = new ArrayDeque<>();
    List<Evaluation> evaluations = new ArrayList<>();
    for (PartyId party : parties) {
      evaluations.add(
          Evaluation.builder(evaluations.isEmpty() ? altered : honest, party, parties)
              .security(cheating.security())
              .lanes(LANES)
              .integerShares(new long[][] {weights})
              .pairings(pairings.get(evaluations.size()))
              .random(random.newSecureRandom())
              .start((to, bytes) -> mail.add(new Mail(party, to, bytes))));
    }
    List<PartyId> stopped = new ArrayList<>();
    while (!mail.isEmpty()) {
      Mail next = mail.remove();
      try {
        if (!stopped.contains(next.to())) {
          evaluations.get(parties.indexOf(next.to())).receive(next.from(), next.bytes());
        }
      } catch (CheckFailedException e) {
        stopped.add(next.to());
      }
    }
    // Only an honest contributor's check counts: a cheater would go on past its own.
    if (evaluations.stream().skip(1).anyMatch(evaluation -> !evaluation.isDone())) {
      Stream.generate(OptionalLong::empty).limit(LANES).forEach(noise::add);
      return;
    }
    long[] sums = new long[LANES];
    for (Evaluation evaluation : evaluations) {
      long[] shares = evaluation.integerShares();
      Arrays.setAll(sums, lane -> sums[lane] + shares[lane]);
    }
    Arrays.stream(sums).mapToObj(OptionalLong::of).forEach(noise::add);
  }
}
