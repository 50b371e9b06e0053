package dev.antiphon.protocol.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.mpc.internal.active.Conduct;
import dev.antiphon.protocol.mpc.internal.active.KeyCopies;
import dev.antiphon.protocol.mpc.internal.active.LastingKey;
import dev.antiphon.protocol.mpc.internal.active.Lockstep;
import dev.antiphon.protocol.mpc.internal.active.MpcCheck;
import dev.antiphon.protocol.mpc.internal.active.MpcStage;
import dev.antiphon.protocol.party.PartyId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs all sides of an active evaluation on known inputs, with the links interleaved at random. A
 * party whose check fails goes silent, and the others go on as far as they can.
 */
final class ActiveParties {
  private static final Map<Integer, List<LastingKey>> KEYS = new ConcurrentHashMap<>();

  final List<PartyId> ids;
  final Pairings[] pairings;
  final Conduct[] conducts;
  final Random random;
  Tap tap = (from, to, message) -> true;

  /** Sees each message as it is sent, may change it, and says whether it arrives. */
  interface Tap {
    boolean passes(int from, int to, byte[] message);
  }

  ActiveParties(int count, long seed) {
    ids = IntStream.rangeClosed(1, count).mapToObj(PartyId::user).toList();
    pairings = IntStream.range(0, count).mapToObj(i -> new Pairings()).toArray(Pairings[]::new);
    conducts = new Conduct[count];
    Arrays.fill(conducts, Conduct.HONEST);
    random = new Random(seed);
  }

  /** Returns parties that have finished an evaluation together, without the base OTs' time. */
  static ActiveParties paired(int count, long seed) {
    List<LastingKey> keys = KEYS.computeIfAbsent(count, ActiveParties::pair);
    ActiveParties parties = new ActiveParties(count, seed);
    for (int party = 0; party < count; party++) {
      parties.pairings[party].keep(KeyCopies.of(keys.get(party)));
    }
    return parties;
  }

  private static List<LastingKey> pair(int count) {
    ActiveParties parties = new ActiveParties(count, -1);
    parties.run(new CircuitBuilder().build(List.of()), 1).assertAllRight();
    return Stream.of(parties.pairings).map(known -> known.takeLastingKey(null)).toList();
  }

  /** Returns a random circuit of 8 inputs, in which every gate reaches the last output. */
  static Circuit circuit(Random random, int gates, int outputs) {
    CircuitBuilder builder = new CircuitBuilder();
    List<Wire> wires = new ArrayList<>(builder.inputs(8));
    for (int i = 0; i < gates; i++) {
      Wire a = wires.get(random.nextInt(wires.size()));
      Wire b = wires.get(random.nextInt(wires.size()));
      wires.add(
          switch (i % 4) {
            case 0 -> builder.and(a, b);
            case 1 -> builder.or(a, b);
            case 2 -> builder.not(a);
            default -> builder.xor(a, b);
          });
    }
    wires.add(wires.stream().reduce(builder::xor).orElseThrow());
    return builder.build(wires.subList(wires.size() - outputs, wires.size()));
  }

  /** Gives a party a key again, which the product does only after a finished evaluation. */
  Runnable keyRestorer(int party) {
    LastingKey key = pairings[party].takeLastingKey(null);
    Runnable restore = () -> pairings[party].keep(key);
    restore.run();
    return restore;
  }

  Run run(Circuit circuit, int lanes, long[]... weights) {
    return new Run(circuit, lanes, weights);
  }

  /** One evaluation, which is over when it has been made. */
  final class Run {
    final Evaluation[] sides = new Evaluation[ids.size()];
    final CheckFailedException[] failures = new CheckFailedException[ids.size()];

    /** With how many peers each party ran base OTs. */
    final int[] pairedAnew = new int[ids.size()];

    /** How many messages each party sent. */
    final int[] sent = new int[ids.size()];

    /** The stages that the second party began. */
    final List<MpcStage> stages = new ArrayList<>();

    /** Each party's share of each input, for each lane. */
    final boolean[][][] inputs;

    private final Circuit circuit;
    private final int lanes;
    private final long[][] weights;
    private final List<Deque<byte[]>> links = new ArrayList<>();

    private Run(Circuit circuit, int lanes, long[][] weights) {
      this.circuit = circuit;
      this.lanes = lanes;
      this.weights = weights;
      int count = ids.size();
      inputs = new boolean[count][circuit.inputs()][lanes];
      IntStream.range(0, count * count).forEach(link -> links.add(new ArrayDeque<>()));
      Arrays.setAll(sides, this::start);
      for (int link = pick(); link >= 0; link = pick()) {
        try {
          sides[link % count].receive(ids.get(link / count), links.get(link).remove());
        } catch (CheckFailedException failure) {
          failures[link % count] = failure;
        }
      }
    }

    /** Returns what the parties other than the cheater found. */
    List<CheckFailedException> failuresBut(int cheater) {
      return IntStream.range(0, sides.length)
          .filter(party -> party != cheater)
          .mapToObj(party -> failures[party])
          .filter(Objects::nonNull)
          .toList();
    }

    void assertAllRight() {
      assertThat(failures).containsOnlyNulls();
      assertThat(opened()).isEqualTo(expected());
    }

    /** Returns each lane's numbers, or its outputs, from everybody's shares. */
    long[] opened() {
      long[] values = new long[lanes * width()];
      for (Evaluation side : sides) {
        long[] integers = weights.length > 0 ? side.integerShares() : null;
        for (int i = 0; i < values.length; i++) {
          values[i] =
              integers != null
                  ? values[i] + integers[i]
                  : values[i] ^ (side.outputShare(i % width(), i / width()) ? 1 : 0);
        }
      }
      return values;
    }

    long[] expected() {
      long[] values = new long[lanes * width()];
      for (int lane = 0; lane < lanes; lane++) {
        long[] clear = new long[circuit.inputs()];
        for (boolean[][] party : inputs) {
          for (int input = 0; input < clear.length; input++) {
            clear[input] ^= party[input][lane] ? 1 : 0;
          }
        }
        long[] outputs = circuit.evaluate(clear);
        for (int i = 0; i < width(); i++) {
          for (int bit = 0; bit < outputs.length; bit++) {
            long weight = weights.length > 0 ? weights[i][bit] : bit == i ? 1 : 0;
            values[lane * width() + i] += weight * (outputs[bit] & 1);
          }
        }
      }
      return values;
    }

    private int width() {
      return weights.length > 0 ? weights.length : circuit.outputs();
    }

    private Evaluation start(int party) {
      for (boolean[] input : inputs[party]) {
        for (int lane = 0; lane < lanes; lane++) {
          input[lane] = random.nextBoolean();
        }
      }
      Evaluation.Builder builder =
          Evaluation.builder(circuit, ids.get(party), ids)
              .security(Security.ACTIVE)
              .lanes(lanes)
              .inputs((input, lane) -> inputs[party][input][lane])
              .pairings(pairings[party])
              .random(new SeededRandom(random.nextLong()))
              .conduct(watched(party));
      return (weights.length > 0 ? builder.integerShares(weights) : builder)
          .start(
              (to, message) -> {
                sent[party]++;
                if (tap.passes(party, to.number() - 1, message)) {
                  links.get(party * ids.size() + to.number() - 1).add(message);
                }
              });
    }

    private Conduct watched(int party) {
      Conduct conduct = conducts[party];
      return new Conduct() {
        @Override
        public void alter(MpcStage stage, int peer, long[] words) {
          if (party == 1 && peer == Lockstep.NOBODY) {
            stages.add(stage);
          }
          pairedAnew[party] += stage == MpcStage.BASE_OT_CHOICES && words.length > 0 ? 1 : 0;
          conduct.alter(stage, peer, words);
        }

        @Override
        public boolean enforces(MpcCheck check) {
          return conduct.enforces(check);
        }
      };
    }

    private int pick() {
      int[] busy = IntStream.range(0, links.size()).filter(i -> !links.get(i).isEmpty()).toArray();
      return busy.length == 0 ? -1 : busy[random.nextInt(busy.length)];
    }
  }
}
