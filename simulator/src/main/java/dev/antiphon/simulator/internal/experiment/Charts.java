package dev.antiphon.simulator.internal.experiment;

import dev.antiphon.node.config.internal.HoconValue;
import dev.antiphon.node.config.internal.Section;
import java.util.List;
import java.util.stream.Stream;

/** Reads the {@code charts} key, or picks charts for a file that has none. */
final class Charts {
  private static final List<String> KEYS =
      List.of("title", "x", "y", "log-x", "log-y", "mechanisms", "networks");

  private Charts() {}

  static List<Chart> read(HoconValue entry, List<Scenario> scenarios) {
    if (entry.each().size() > Limits.MAX_CHARTS) {
      throw entry.problem("a report has at most " + Limits.MAX_CHARTS + " charts");
    }
    return entry.each().stream().map(chart -> chart(chart.section(KEYS), scenarios)).toList();
  }

  static List<Chart> standard(Method method, List<Field> swept) {
    Field x =
        swept.stream()
            .filter(field -> field.kind() == Field.Kind.SETTING)
            .reduce(
                (first, next) -> next == Field.COALITION || next == Field.SKIPPED ? next : first)
            .orElse(Field.EPSILON);
    List<Field> measured =
        switch (method) {
          case IDEAL_COST -> List.of(Field.MEASURED_COST);
          case IDEAL_DENSITY -> List.of();
          case IDEAL_ATTACK, PROTOCOL_CHEATING -> List.of(Field.EPSILON_LOWER_BOUND, Field.GUESSED);
          case PROTOCOL_COST, PROTOCOL_ROUNDS ->
              List.of(Field.MEASURED_COST, Field.SECONDS, Field.BYTES);
        };
    return measured.stream()
        .map(y -> new Chart(y.label(), x, y, false, false, List.of(), List.of()))
        .toList();
  }

  private static Chart chart(Section chart, List<Scenario> scenarios) {
    Method method = scenarios.get(0).method();
    List<Field> settings =
        scenarios.stream()
            .flatMap(scenario -> Field.settingsOf(scenario).keySet().stream())
            .filter(field -> field.kind() == Field.Kind.SETTING)
            .distinct()
            .toList();
    List<Field> measured =
        Stream.of(Field.values()).filter(f -> !f.isSetting() && f.appliesTo(method)).toList();

    Field y = chart.require("y").choice(measured, Field::key);
    return new Chart(
        chart.find("title").map(HoconValue::name).orElse(y.label()),
        chart.require("x").choice(settings, Field::key),
        y,
        chart.find("log-x").map(HoconValue::flag).orElse(false),
        chart.find("log-y").map(HoconValue::flag).orElse(false),
        names(chart, "mechanisms", Field.MECHANISM, scenarios),
        names(chart, "networks", Field.NETWORK, scenarios));
  }

  private static List<String> names(Section chart, String key, Field field, List<Scenario> rows) {
    List<String> known =
        rows.stream()
            .flatMap(row -> Stream.ofNullable(Field.settingsOf(row).get(field)))
            .map(Object::toString)
            .distinct()
            .toList();
    return chart.find(key).map(HoconValue::each).orElse(List.of()).stream()
        .map(entry -> entry.choice(known, name -> name))
        .toList();
  }
}
