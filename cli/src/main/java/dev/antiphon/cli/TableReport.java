package dev.antiphon.cli;

import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.ResultTable;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The answer to SQL and its parts, for a person and for a script. */
final class TableReport {
  private TableReport() {}

  static void text(ResultTable table, Page page) {
    int columns = table.columns().size();
    List<List<String>> rows = new ArrayList<>();
    IntStream.rangeClosed(0, table.rows().size()).forEach(row -> rows.add(new ArrayList<>()));
    StringBuilder alignment = new StringBuilder();
    for (int i = 0; i < columns; i++) {
      int column = i;
      List<ResultTable.Cell> cells = table.rows().stream().map(row -> row.get(column)).toList();
      boolean estimated = cells.stream().anyMatch(cell -> cell.interval() != null);
      int places = cells.stream().mapToInt(TableReport::places).max().orElse(0);
      alignment.append(
          estimated
              ? "><"
              : cells.stream().anyMatch(cell -> cell.value() instanceof BigDecimal) ? ">" : "<");
      rows.get(0)
          .addAll(
              estimated
                  ? List.of(table.columns().get(i), "95% interval")
                  : List.of(table.columns().get(i)));
      for (int row = 0; row < cells.size(); row++) {
        rows.get(row + 1).addAll(figures(cells.get(row), places));
      }
    }
    page.table(alignment.toString(), rows).gap();
  }

  static void parts(List<PartSummary> parts, Page page) {
    for (int i = 0; i < parts.size(); i++) {
      PartSummary part = parts.get(i);
      BigDecimal mu = part.mu();
      String share =
          mu != null
              ? "mu " + Figures.brief(mu.doubleValue())
              : "epsilon "
                  + Figures.brief(part.epsilon().doubleValue())
                  + " in "
                  + Figures.count(part.steps(), "step");
      String errors =
          part.expectedErrors().entrySet().stream()
              .map(error -> error.getKey() + " " + Figures.brief(error.getValue()))
              .collect(Collectors.joining(", "));
      page.item("Part " + (i + 1), part.name());
      page.item("", share + ", " + part.noise() + " noise; expected error: " + errors);
    }
    if (parts.isEmpty()) {
      page.item("Parts", "none: the row count is public, so the answer is exact");
    }
  }

  static void json(ResultTable table, JsonReport json) throws IOException {
    json.put("columns", table.columns());
    json.putAny("table", objects(table, ResultTable.Cell::value));
    json.putAny(
        "intervals95",
        objects(
            table,
            cell ->
                cell.interval() == null
                    ? cell.value()
                    : Arrays.asList(cell.interval().low(), cell.interval().high())));
    json.putAny("parts", table.parts());
    if (table.unit().protectsPeople()) {
      json.put("person", table.unit().person()).put("maxRows", table.unit().maxRows());
    }
  }

  private static List<Map<String, @Nullable Object>> objects(
      ResultTable table, Function<ResultTable.Cell, @Nullable Object> value) {
    List<Map<String, @Nullable Object>> objects = new ArrayList<>();
    for (List<ResultTable.Cell> row : table.rows()) {
      Map<String, @Nullable Object> object = new LinkedHashMap<>();
      for (int i = 0; i < row.size(); i++) {
        object.put(table.columns().get(i), value.apply(row.get(i)));
      }
      objects.add(object);
    }
    return objects;
  }

  /**
   * Returns the decimal places that show three digits of a cell's half-width, or all that it has.
   */
  private static int places(ResultTable.Cell cell) {
    ResultTable.Ends ends = cell.interval();
    if (ends == null
        || ends.low() == null
        || ends.high() == null
        || !(cell.value() instanceof BigDecimal value)) {
      return ends == null ? 0 : 2;
    }
    int own = Math.max(value.scale(), Math.max(ends.low().scale(), ends.high().scale()));
    return Math.min(
        own,
        Figures.placesFor(
            new Estimate("", 0, ends.low().doubleValue(), ends.high().doubleValue())));
  }

  private static List<String> figures(ResultTable.Cell cell, int places) {
    ResultTable.Ends ends = cell.interval();
    if (ends == null) {
      return List.of(
          cell.value() instanceof BigDecimal key
              ? key.toPlainString()
              : Objects.toString(cell.value(), "NULL"));
    }
    return List.of(
        cell.value() == null ? "NULL" : Figures.fixed(cell.number(), places, RoundingMode.HALF_UP),
        ends.low() == null && ends.high() == null
            ? "unbounded"
            : end(ends.low(), places, RoundingMode.FLOOR)
                + " to "
                + end(ends.high(), places, RoundingMode.CEILING));
  }

  private static String end(@Nullable BigDecimal end, int places, RoundingMode outwards) {
    return end == null ? "unbounded" : Figures.fixed(end.doubleValue(), places, outwards);
  }
}
