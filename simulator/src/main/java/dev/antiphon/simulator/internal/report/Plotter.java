package dev.antiphon.simulator.internal.report;

import dev.antiphon.simulator.internal.audit.Interval;
import dev.antiphon.simulator.internal.experiment.Chart;
import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.trial.ResultRow;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sorts the lines of the results into the series of one chart. */
final class Plotter {
  private static final int MAX_SERIES = 24;
  private static final Set<Field> OF_THE_BOUND =
      EnumSet.of(Field.EPSILON, Field.LOSS, Field.SENSITIVITY);
  private static final Set<Field> OF_EPSILON0 = EnumSet.of(Field.EPSILON0, Field.EPSILON_GAP);

  private static final Set<Field> NEVER_NEAR_ZERO = EnumSet.of(Field.GUESSED, Field.COST_RATIO);

  private final Chart chart;
  private final List<ResultRow> lines;
  private final List<Field> splitting;
  private final List<String> mechanisms;

  Plotter(ResultTables sheet, Chart chart) {
    this.chart = chart;
    mechanisms =
        sheet.lines().stream().map(line -> line.scenario().mechanism()).distinct().toList();
    lines =
        sheet.lines().stream()
            .filter(line -> line.number(chart.y()).isPresent())
            .filter(line -> chart.shows(line.scenario()))
            .toList();
    splitting =
        sheet.experiment().swept().stream()
            .filter(field -> field != chart.x() && valuesOf(field).size() > 1)
            .filter(field -> !(OF_EPSILON0.contains(field) && OF_EPSILON0.contains(chart.x())))
            .toList();
  }

  Figure.Plot plot() {
    Map<String, List<ResultRow>> groups = group(this::nameOf);
    List<Figure.Series> series = new ArrayList<>();
    boolean closed = false;
    for (Map.Entry<String, List<ResultRow>> group : groups.entrySet()) {
      List<Figure.Point> points = points(group.getValue(), line -> line.number(chart.y()), true);
      List<Figure.Point> curve = points(group.getValue(), this::closedForm, false);
      closed |= !curve.isEmpty();
      if (series.size() < MAX_SERIES) {
        int style = styleOf(group.getValue().get(0), series);
        series.add(
            new Figure.Series(group.getKey(), style, points, curve.isEmpty() ? points : curve));
      }
    }
    // Where the curator was simulated, its line is the bound.
    if (!isCost() || series.stream().noneMatch(one -> one.style() == Figure.Series.BOUND)) {
      group(this::boundOf).entrySet().stream()
          .limit(MAX_SERIES)
          .map(g -> boundSeries(g.getKey(), points(g.getValue(), this::bound, false)))
          .filter(bound -> !bound.line().isEmpty())
          .forEach(series::add);
    }
    return new Figure.Plot(
        chart.title(),
        note(closed, groups.size()),
        new Figure.Axis(chart.x().label(), chart.logX(), false),
        new Figure.Axis(labelOfY(), chart.logY(), !NEVER_NEAR_ZERO.contains(chart.y())),
        series,
        rules());
  }

  private static Figure.Series boundSeries(String name, List<Figure.Point> line) {
    return new Figure.Series(name, Figure.Series.BOUND, List.of(), line);
  }

  private String note(boolean closed, int series) {
    if (lines.isEmpty()) {
      return "Nothing was measured for this chart.";
    }
    boolean bars = lines.stream().anyMatch(line -> line.intervals().containsKey(chart.y()));
    return "Markers are measured"
        + (bars ? ", with 95% intervals." : ".")
        + (closed ? " Lines join the closed forms, where they are known." : "")
        + (series > MAX_SERIES ? " Only the first " + MAX_SERIES + " series are drawn." : "");
  }

  private String labelOfY() {
    Set<Object> losses = valuesOf(Field.LOSS);
    if (chart.y() != Field.MEASURED_COST || losses.size() != 1) {
      return chart.y().label();
    }
    Object loss = losses.iterator().next();
    return loss.equals("squared") || loss.equals("absolute")
        ? "Mean " + loss + " error of the sum"
        : "Mean loss (" + loss + ")";
  }

  private List<Figure.Rule> rules() {
    Set<Object> bounds = valuesOf(Field.COLLUSION);
    return chart.x() == Field.COALITION && bounds.size() == 1
        ? bounds.stream().map(t -> new Figure.Rule("T = " + t, ((Number) t).doubleValue())).toList()
        : List.of();
  }

  /** A built-in mechanism's first series has the same style in every chart. */
  private int styleOf(ResultRow line, List<Figure.Series> earlier) {
    BuiltIn builtIn = BuiltIn.named(line.scenario().mechanism()).orElse(null);
    if (builtIn == BuiltIn.CENTRAL && isCost()) {
      return Figure.Series.BOUND;
    }
    BitSet taken = new BitSet();
    earlier.stream().mapToInt(Figure.Series::style).filter(style -> style >= 0).forEach(taken::set);
    if (builtIn != null && !taken.get(Figure.Series.styleOf(builtIn)) && mechanisms.size() > 1) {
      return Figure.Series.styleOf(builtIn);
    }
    if (mechanisms.size() > 1) {
      mechanisms.forEach(
          name -> BuiltIn.named(name).ifPresent(used -> taken.set(Figure.Series.styleOf(used))));
    }
    return taken.nextClearBit(1);
  }

  private boolean isCost() {
    return chart.y() == Field.MEASURED_COST || chart.y() == Field.COST_RATIO;
  }

  private OptionalDouble closedForm(ResultRow line) {
    return switch (chart.y()) {
      case MEASURED_COST -> line.number(Field.EXPECTED_COST);
      case NOISE_WIDTH -> line.number(Field.EXPECTED_NOISE_WIDTH);
      case COST_RATIO ->
          line.number(Field.EXPECTED_COST).stream()
              .map(cost -> cost / line.number(Field.OPTIMAL_COST).orElseThrow())
              .findAny();
      default -> OptionalDouble.empty();
    };
  }

  private OptionalDouble bound(ResultRow line) {
    return switch (chart.y()) {
      case MEASURED_COST, COST_WITH_ABSENT -> line.number(Field.OPTIMAL_COST);
      case COST_RATIO -> OptionalDouble.of(1);
      case EPSILON_LOWER_BOUND -> line.number(Field.EPSILON);
      case GUESSED -> line.number(Field.GUESS_LIMIT);
      default -> OptionalDouble.empty();
    };
  }

  private String boundOf(ResultRow line) {
    String name =
        switch (chart.y()) {
          case EPSILON_LOWER_BOUND -> "the claim";
          case GUESSED -> "most that ε-DP allows";
          default -> "central bound C*";
        };
    Stream<Field> fields =
        splitting.stream().filter(f -> OF_THE_BOUND.contains(f) && chart.y() != Field.COST_RATIO);
    return Stream.concat(Stream.of(name), describe(line, fields)).collect(Collectors.joining(", "));
  }

  private String nameOf(ResultRow line) {
    String name = describe(line, splitting.stream()).collect(Collectors.joining(", "));
    return name.isEmpty() ? line.scenario().mechanism() : name;
  }

  static Stream<String> describe(ResultRow line, Stream<Field> fields) {
    return fields
        .filter(line.values()::containsKey)
        .map(
            field -> {
              String value = ResultTables.brief(field, line.values().get(field));
              return field.kind() == Field.Kind.NAME ? value : field.symbol() + " = " + value;
            });
  }

  private Map<String, List<ResultRow>> group(Function<ResultRow, String> naming) {
    return lines.stream()
        .collect(Collectors.groupingBy(naming, LinkedHashMap::new, Collectors.toList()));
  }

  private Set<Object> valuesOf(Field field) {
    return lines.stream()
        .flatMap(line -> Stream.ofNullable(line.values().get(field)))
        .collect(Collectors.toSet());
  }

  /** Leaves out what a logarithmic axis cannot show. */
  private List<Figure.Point> points(
      List<ResultRow> group, Function<ResultRow, OptionalDouble> height, boolean bars) {
    List<Figure.Point> points = new ArrayList<>();
    for (ResultRow line : group) {
      Double x = line.values().get(chart.x()) instanceof Number at ? at.doubleValue() : null;
      double y = height.apply(line).orElse(Double.NaN);
      Interval none = new Interval(y, y);
      Interval bar = bars ? line.intervals().getOrDefault(chart.y(), none) : none;
      if ((chart.logY() ? y > 0 : Double.isFinite(y)) && (x == null || x > 0 || !chart.logX())) {
        points.add(new Figure.Point(x, y, bar.low(), bar.high()));
      }
    }
    return points.stream()
        .distinct()
        .sorted(Comparator.comparingDouble(point -> Objects.requireNonNullElse(point.x(), 0.0)))
        .toList();
  }
}
