package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds a value in a public list. Text that is not listed, and is a number, finds the first entry
 * that is the same number.
 */
public final class ValueIndex {
  private final Map<String, Integer> texts = new HashMap<>();
  private final Map<Object, Integer> others = new TreeMap<>(Values::compare);

  public ValueIndex(List<Object> values) {
    for (int i = 0; i < values.size(); i++) {
      Object other = values.get(i);
      if (other instanceof TextValue text) {
        texts.putIfAbsent(text.compared(), i);
        other = text.number();
      }
      if (other != null) {
        others.putIfAbsent(other, i);
      }
    }
  }

  /** Lists texts that are all values of a type. */
  public static ValueIndex of(List<String> texts, Column.Type type, boolean exactCase) {
    return new ValueIndex(
        texts.stream()
            .map(text -> Objects.requireNonNull(Values.parse(text, type, exactCase)))
            .toList());
  }

  /** Returns a value's position, or -1. */
  public int find(@Nullable Object value) {
    if (value instanceof TextValue text) {
      Integer byText = texts.get(text.compared());
      return byText == null ? find(text.number()) : byText;
    }
    return value == null ? -1 : others.getOrDefault(value, -1);
  }
}
