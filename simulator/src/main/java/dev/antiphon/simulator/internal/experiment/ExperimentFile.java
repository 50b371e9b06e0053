package dev.antiphon.simulator.internal.experiment;

import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import dev.antiphon.node.config.internal.HoconValue;
import dev.antiphon.node.config.internal.Section;
import dev.antiphon.node.seam.internal.SimulatorSeam;
import dev.antiphon.simulator.internal.ideal.Catalog;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads an experiment file and refuses, before any work, whatever could not run to its end. */
public final class ExperimentFile {
  private static final int FORMAT = 1;
  private static final List<String> SWEPT =
      List.of(
          "mechanisms",
          "loss",
          "sensitivity",
          "rotation",
          "calibration",
          "epsilon-gap",
          "epsilon0",
          "collusion",
          "users",
          "delta",
          "epsilon",
          "coalition",
          "security",
          "skipped",
          "samples");
  private static final List<String> SINGLE =
      List.of(
          "format",
          "title",
          "description",
          "seed",
          "engine",
          "measure",
          "range",
          "network",
          "charts");

  private ExperimentFile() {}

  /** Reads a file. {@code check} may refuse a scenario for reasons that only its engine knows. */
  public static Experiment read(Path file, Catalog catalog, Consumer<Scenario> check) {
    return parse(
        file.toString(), SimulatorSeam.readHocon(file, Limits.MAX_FILE_KIB), catalog, check);
  }

  /** Reads the text of a file, which complaints call by this name. */
  public static Experiment parse(
      String file, String text, Catalog catalog, Consumer<Scenario> check) {
    // A substitution could read the environment, or double in size on every line: none is resolved.
    ConfigObject root = SimulatorSeam.parseHocon(file, text);
    HoconValue.PlaceFormat place =
        (at, key, complaint) ->
            file + ", line " + Math.max(1, at.lineNumber()) + ", key " + key + ": " + complaint;
    checkFormat(root, place);
    List<String> keys = Stream.concat(SWEPT.stream(), SINGLE.stream()).sorted().toList();
    Section top = new HoconValue("the file", root, place).section("", keys);
    List<Scenario> scenarios = scenarios(top, new Scenarios(method(top), catalog), check);
    List<Field> swept = swept(scenarios, top);
    return new Experiment(
        top.find("title").map(HoconValue::name).orElse("Experiment"),
        top.find("description").map(HoconValue::text).orElse("").strip(),
        top.find("seed").map(seed -> seed.whole(Long.MIN_VALUE, Long.MAX_VALUE)).orElse(1L),
        scenarios,
        swept,
        top.find("charts")
            .map(charts -> Charts.read(charts, scenarios))
            .orElseGet(() -> Charts.standard(scenarios.get(0).method(), swept)),
        root.unwrapped());
  }

  private static void checkFormat(ConfigObject root, HoconValue.PlaceFormat place) {
    ConfigValue value = root.get("format");
    if (value != null) {
      HoconValue format = new HoconValue("format", value, place);
      if (format.whole(1, Integer.MAX_VALUE) > FORMAT) {
        throw format.problem("the file is for a newer Antiphon; this one reads format " + FORMAT);
      }
    }
  }

  private static Method method(Section top) {
    String engine =
        top.find("engine")
            .map(entry -> entry.choice(List.of("ideal", "protocol"), name -> name))
            .orElse("ideal");
    List<Method> offered =
        Stream.of(Method.values()).filter(each -> each.engine().equals(engine)).toList();
    Method method =
        top.find("measure").map(e -> e.choice(offered, Method::measure)).orElse(offered.get(0));
    refuseUnless(
        method.runsProtocol(), top, "network", "engine = protocol, and measure = cost or rounds");
    refuseUnless(method == Method.PROTOCOL_CHEATING, top, "security", "measure = cheating");
    refuseUnless(method == Method.PROTOCOL_CHEATING, top, "skipped", "measure = cheating");
    refuseUnless(method == Method.IDEAL_ATTACK, top, "coalition", "measure = attack");
    refuseUnless(method == Method.IDEAL_DENSITY, top, "range", "measure = density");
    return method;
  }

  private static void refuseUnless(boolean used, Section top, String key, String condition) {
    if (!used && top.find(key).isPresent()) {
      throw top.require(key).problem("it has no effect without " + condition);
    }
  }

  private static List<Scenario> scenarios(Section top, Scenarios reader, Consumer<Scenario> check) {
    List<NetworkConditions> networks =
        top.find("network").map(Networks::read).orElse(List.of(NetworkConditions.standard()));
    List<Section> points = Sweeps.of(top, SWEPT);
    Sweeps.checkSize(top.firstOf("network"), (long) points.size() * networks.size());
    Map<Scenario, Section> scenarios = new LinkedHashMap<>();
    for (NetworkConditions network : networks) {
      for (Section point : points) {
        scenarios.put(reader.read(point, reader.method().runsProtocol() ? network : null), point);
      }
    }
    double work = scenarios.keySet().stream().mapToDouble(Limits::work).sum();
    top.require("samples").blame(() -> Limits.checkWork(work));
    if (reader.method() == Method.IDEAL_DENSITY && scenarios.size() > Limits.MAX_DENSITIES) {
      throw top.require("measure")
          .problem("a report has at most " + Limits.MAX_DENSITIES + " densities");
    }
    scenarios.forEach(
        (scenario, point) -> {
          try {
            check.accept(scenario);
          } catch (IllegalArgumentException e) {
            throw point.require("mechanisms").problem(String.valueOf(e.getMessage()));
          }
        });
    return List.copyOf(scenarios.keySet());
  }

  /**
   * Returns the settings that differ among the rows of one network. That leaves out what a
   * network's name already tells, and what only follows from others, such as a default collusion.
   */
  private static List<Field> swept(List<Scenario> scenarios, Section top) {
    Set<Field> swept = EnumSet.noneOf(Field.class);
    Map<Object, Map<Field, Object>> firstSeen = new HashMap<>();
    for (Scenario scenario : scenarios) {
      Map<Field, Object> settings = Field.settingsOf(scenario);
      Map<Field, Object> first =
          firstSeen.computeIfAbsent(
              settings.getOrDefault(Field.NETWORK, ""), name -> new EnumMap<>(Field.class));
      settings.forEach(
          (field, value) -> {
            if (!first.computeIfAbsent(field, f -> value).equals(value)) {
              swept.add(field);
            }
          });
    }
    if (firstSeen.size() > 1) {
      swept.add(Field.NETWORK);
    }
    Map<Field, String> derived =
        Map.of(
            Field.COLLUSION,
            "collusion",
            Field.EPSILON0,
            "epsilon0",
            Field.EPSILON_GAP,
            "epsilon-gap");
    swept.removeIf(field -> derived.containsKey(field) && top.find(derived.get(field)).isEmpty());
    return List.copyOf(swept);
  }
}
