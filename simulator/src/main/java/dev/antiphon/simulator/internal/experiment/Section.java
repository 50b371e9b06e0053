package dev.antiphon.simulator.internal.experiment;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/** A block of an experiment file, in which every key is a known one. */
final class Section {
  private final Entry whole;
  private final Map<String, Entry> entries;

  Section(Entry whole, String prefix, ConfigObject object, List<String> keys) {
    this(whole, new HashMap<>());
    for (String key : new TreeSet<>(object.keySet())) {
      Entry entry = new Entry(whole.file(), prefix + key, requireNonNull(object.get(key)));
      if (!keys.contains(key)) {
        throw entry.problem("there is no such key (the keys are " + String.join(", ", keys) + ")");
      }
      entries.put(key, entry);
    }
  }

  private Section(Entry whole, Map<String, Entry> entries) {
    this.whole = whole;
    this.entries = entries;
  }

  Optional<Entry> find(String key) {
    return Optional.ofNullable(entries.get(key));
  }

  Entry require(String key) {
    return find(key)
        .orElseThrow(() -> new Entry(whole.file(), key, whole.value()).problem("it is missing"));
  }

  /** Returns the first of these keys that was given, to blame for a fault that they share. */
  Entry firstOf(String... keys) {
    return Stream.of(keys).flatMap(key -> find(key).stream()).findFirst().orElse(whole);
  }

  /** Returns a copy for each combination of the lists under these keys; the last varies fastest. */
  List<Section> sweep(List<String> keys) {
    List<Section> combinations = List.of(this);
    for (String key : keys) {
      Entry entry = entries.get(key);
      if (entry != null) {
        List<Entry> values = entry.each();
        checkSize(entry, (long) combinations.size() * values.size());
        combinations =
            combinations.stream()
                .flatMap(section -> values.stream().map(value -> section.with(key, value)))
                .toList();
      }
    }
    return combinations;
  }

  static void checkSize(Entry last, long combinations) {
    if (combinations > Limits.MAX_SCENARIOS) {
      throw last.problem("the sweep has more than " + Limits.MAX_SCENARIOS + " combinations");
    }
  }

  private Section with(String key, Entry value) {
    Map<String, Entry> copy = new HashMap<>(entries);
    copy.put(key, value);
    return new Section(whole, copy);
  }
}
