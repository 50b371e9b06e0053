package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.Pair;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes the instructions that find a row's value in a public list, as {@link ValueIndex} does. */
public final class KeySearch {
  /** A key that arithmetic gives has 16 digits, and a row's value about 31. */
  private static final BigDecimal TOLERANCE = new BigDecimal("4e-15");

  private static final BigDecimal HALF = new BigDecimal("0.5");

  /** More than any letter. */
  private static final long LETTERS = 1 << 17;

  private static final int MAX_LETTERS = 1_000_000;

  private KeySearch() {}

  /** Returns the place of a value among keys of its type, or NULL. */
  public static RowValue place(RowCode code, RowValue value, List<Object> keys) {
    Map<Pair, Integer> texts = new TreeMap<>();
    Map<Pair, Integer> spelled = new TreeMap<>();
    TreeMap<BigDecimal, Integer> numbers = new TreeMap<>();
    for (int i = 0; i < keys.size(); i++) {
      if (keys.get(i) instanceof TextValue text) {
        texts.putIfAbsent(code.digest().of(text.compared()), i);
        Pair number = text.spelled();
        if (number != null) {
          spelled.putIfAbsent(number, i);
        }
      } else if (keys.get(i) instanceof Boolean truth) {
        numbers.putIfAbsent(truth ? BigDecimal.ONE : BigDecimal.ZERO, i);
      } else {
        numbers.putIfAbsent((BigDecimal) keys.get(i), i);
      }
    }
    if (texts.isEmpty()) {
      Map<Pair, Integer> pairs = new TreeMap<>();
      numbers.forEach((number, place) -> pairs.putIfAbsent(Pair.of(number), place));
      return code.find(value, value.origin().isRounded() ? nearly(numbers) : Lookup.ofKeys(pairs));
    }
    RowValue byText =
        TextCode.isWhole(value)
            ? code.find(value, Lookup.ofKeys(texts))
            : byLetters(code, value, keys);
    return spelled.isEmpty()
        ? byText
        : code.coalesce(byText, code.find(code.texts.spelled(value), Lookup.ofKeys(spelled)));
  }

  /** Goes down the tree of the keys' beginnings, each of which has the place of its first key. */
  private static RowValue byLetters(RowCode code, RowValue value, List<Object> keys) {
    List<String> texts = keys.stream().map(key -> ((TextValue) key).compared()).toList();
    int longest =
        Math.min(TextValue.MAX_LENGTH, texts.stream().mapToInt(String::length).max().orElseThrow());
    if ((long) longest * texts.size() > MAX_LETTERS) {
      throw new IllegalArgumentException(
          "the keys of a function of text are too many for their length; list fewer");
    }
    int[] places = new int[texts.size()];
    RowValue place = code.whole(0);
    for (int at = 0; at <= longest; at++) {
      Map<Pair, Integer> next = new TreeMap<>();
      for (int i = 0; i < places.length; i++) {
        long step =
            places[i] * LETTERS + (at < texts.get(i).length() ? texts.get(i).charAt(at) + 1 : 0);
        places[i] = next.merge(new Pair((double) step, 0), i, (first, later) -> first);
      }
      place =
          code.find(
              code.plus(code.times(place, code.whole(LETTERS)), code.texts.letter(value, at)),
              Lookup.ofKeys(next));
    }
    return place;
  }

  /** Each key stands for a short stretch, which ends halfway to the next key at the latest. */
  private static Lookup nearly(NavigableMap<BigDecimal, Integer> keys) {
    List<Pair> edges = new ArrayList<>();
    int[] answers = new int[4 * keys.size() + 1];
    Arrays.fill(answers, Lookup.NONE);
    keys.forEach(
        (key, place) -> {
          Range stretch = Range.around(key, key.abs().multiply(TOLERANCE));
          Range room =
              new Range(halfway(key, keys.lowerKey(key)), halfway(key, keys.higherKey(key)));
          Arrays.fill(answers, 2 * edges.size() + 1, 2 * edges.size() + 4, place);
          edges.add(Pair.of(room.clamp(stretch.min())));
          edges.add(Pair.of(room.clamp(stretch.max())));
        });
    return Lookup.ofEdges(edges, answers);
  }

  private static @Nullable BigDecimal halfway(BigDecimal key, @Nullable BigDecimal other) {
    return other == null ? null : key.add(other).multiply(HALF);
  }
}
