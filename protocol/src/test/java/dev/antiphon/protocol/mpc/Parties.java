package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.party.PartyId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Runs all sides of an evaluation, with each link in order and the links interleaved at random. */
public final class Parties {
  private final List<PartyId> ids;
  private final List<Pairings> pairings = new ArrayList<>();
  private final Random random;
  final List<byte[]> sent = new ArrayList<>();
  long bytes;
  int depth;

  private record Letter(byte[] bytes, int depth) {}

  public Parties(int count, long seed) {
    ids = IntStream.rangeClosed(1, count).mapToObj(PartyId::user).toList();
    ids.forEach(id -> pairings.add(new Pairings()));
    random = new Random(seed);
  }

  void restart(int party) {
    pairings.set(party, new Pairings());
  }

  public List<Evaluation> run(Circuit circuit, BiConsumer<Integer, Evaluation.Builder> settings) {
    int count = ids.size();
    List<Deque<Letter>> links = new ArrayList<>();
    for (int i = 0; i < count * count; i++) {
      links.add(new ArrayDeque<>());
    }
    int[] depths = new int[count];
    bytes = 0;
    List<Evaluation> sides = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int from = i;
      Evaluation.Builder builder = Evaluation.builder(circuit, ids.get(i), ids);
      settings.accept(
          i, builder.pairings(pairings.get(i)).random(new SeededRandom(random.nextLong())));
      sides.add(
          builder.start(
              (to, message) -> {
                bytes += message.length;
                sent.add(message);
                links
                    .get(from * count + to.number() - 1)
                    .add(new Letter(message, depths[from] + 1));
              }));
    }
    for (int link = pick(links); link >= 0; link = pick(links)) {
      Letter letter = links.get(link).remove();
      depths[link % count] = Math.max(depths[link % count], letter.depth());
      sides.get(link % count).receive(ids.get(link / count), letter.bytes());
    }
    depth = IntStream.of(depths).max().orElseThrow();
    return sides;
  }

  private int pick(List<Deque<Letter>> links) {
    int[] busy = IntStream.range(0, links.size()).filter(i -> !links.get(i).isEmpty()).toArray();
    return busy.length == 0 ? -1 : busy[random.nextInt(busy.length)];
  }
}
