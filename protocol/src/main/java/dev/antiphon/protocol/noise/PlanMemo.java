package dev.antiphon.protocol.noise;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Recent results, the least recently used first: every user in a process asks for the same plan.
 */
final class PlanMemo<T> {
  private final int size;
  private final Map<List<Number>, T> recent = new LinkedHashMap<>(16, 0.75f, true);

  PlanMemo(int size) {
    this.size = size;
  }

  synchronized T get(List<Number> key, Supplier<T> make) {
    T value = recent.get(key);
    if (value == null) {
      value = make.get();
      recent.put(key, value);
      if (recent.size() > size) {
        recent.remove(recent.keySet().iterator().next());
      }
    }
    return value;
  }
}
