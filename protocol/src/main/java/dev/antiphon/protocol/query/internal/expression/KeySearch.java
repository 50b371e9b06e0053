package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.totals.internal.Facet;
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
    RowValue byText = code.find(value, Lookup.ofKeys(texts));
    return spelled.isEmpty()
        ? byText
        : code.coalesce(
            byText, code.find(code.facet(value, Facet.SPELLED), Lookup.ofKeys(spelled)));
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
