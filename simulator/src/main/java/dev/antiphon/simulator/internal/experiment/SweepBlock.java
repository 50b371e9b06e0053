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
final class SweepBlock {
  private final ExperimentValue whole;
  private final Map<String, ExperimentValue> entries;

  SweepBlock(ExperimentValue whole, String prefix, ConfigObject object, List<String> keys) {
    this(whole, new HashMap<>());
    for (String key : new TreeSet<>(object.keySet())) {
      ExperimentValue entry =
          new ExperimentValue(whole.file(), prefix + key, requireNonNull(object.get(key)));
      if (!keys.contains(key)) {
        throw entry.problem("there is no such key (the keys are " + String.join(", ", keys) + ")");
      }
      entries.put(key, entry);
    }
  }

  private SweepBlock(ExperimentValue whole, Map<String, ExperimentValue> entries) {
    this.whole = whole;
    this.entries = entries;
  }

  Optional<ExperimentValue> find(String key) {
    return Optional.ofNullable(entries.get(key));
  }

  ExperimentValue require(String key) {
    return find(key)
        .orElseThrow(
            () -> new ExperimentValue(whole.file(), key, whole.value()).problem("it is missing"));
  }

  /** Returns the first of these keys that was given, to blame for a fault that they share. */
  ExperimentValue firstOf(String... keys) {
    return Stream.of(keys).flatMap(key -> find(key).stream()).findFirst().orElse(whole);
  }

  /** Returns a copy for each combination of the lists under these keys; the last varies fastest. */
  List<SweepBlock> sweep(List<String> keys) {
    List<SweepBlock> combinations = List.of(this);
    for (String key : keys) {
      ExperimentValue entry = entries.get(key);
      if (entry != null) {
        List<ExperimentValue> values = entry.each();
        checkSize(entry, (long) combinations.size() * values.size());
        combinations =
            combinations.stream()
                .flatMap(section -> values.stream().map(value -> section.with(key, value)))
                .toList();
      }
    }
    return combinations;
  }

  static void checkSize(ExperimentValue last, long combinations) {
    if (combinations > Limits.MAX_SCENARIOS) {
      throw last.problem("the sweep has more than " + Limits.MAX_SCENARIOS + " combinations");
    }
  }

  private SweepBlock with(String key, ExperimentValue value) {
    Map<String, ExperimentValue> copy = new HashMap<>(entries);
    copy.put(key, value);
    return new SweepBlock(whole, copy);
  }
}
