package dev.antiphon.simulator.internal.experiment;

import dev.antiphon.node.config.internal.HoconValue;
import dev.antiphon.node.config.internal.Section;
import java.util.List;

/** Multiplies out the lists of an experiment file. */
final class Sweeps {
  private Sweeps() {}

  /** Returns a copy for each combination of the lists under these keys; the last varies fastest. */
  static List<Section> of(Section block, List<String> keys) {
    List<Section> combinations = List.of(block);
    for (String key : keys) {
      HoconValue entry = block.find(key).orElse(null);
      if (entry != null) {
        List<HoconValue> values = entry.each();
        checkSize(entry, (long) combinations.size() * values.size());
        combinations =
            combinations.stream()
                .flatMap(section -> values.stream().map(value -> section.with(key, value)))
                .toList();
      }
    }
    return combinations;
  }

  static void checkSize(HoconValue last, long combinations) {
    if (combinations > Limits.MAX_SCENARIOS) {
      throw last.problem("the sweep has more than " + Limits.MAX_SCENARIOS + " combinations");
    }
  }
}
