package dev.antiphon.simulator.internal.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.trial.Density;
import dev.antiphon.simulator.internal.trial.ResultRow;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An experiment's results as tables.
 *
 * @param experiment what was run
 * @param lines a line for each scenario
 */
public record ResultTables(Experiment experiment, List<ResultRow> lines) {
  private static final int FORMAT = 1;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern FORMULA = Pattern.compile("[\\s\\p{Z}]*[=+\\-@＝＋－＠]");

  /** Returns the first seven columns, which are always there, and the others that have a value. */
  List<Field> fields() {
    return Stream.of(Field.values())
        .filter(field -> field.compareTo(Field.OPTIMAL_COST) <= 0 || has(field))
        .toList();
  }

  public List<Map<String, Object>> rows() {
    return lines.stream()
        .map(
            line -> {
              Map<String, Object> row = new LinkedHashMap<>();
              line.values().forEach((field, value) -> row.put(field.key(), value));
              return Collections.unmodifiableMap(row);
            })
        .toList();
  }

  public String csv() {
    List<Field> fields = fields();
    return csv(
        fields.stream().map(Field::key).toList(),
        lines.stream()
            .map(line -> fields.stream().map(field -> cell(line.values().get(field))).toList()));
  }

  /** Returns every cell of every joint density, with the row of the results that it belongs to. */
  String densityCsv() {
    List<List<String>> cells = new ArrayList<>();
    for (int row = 0; row < lines.size(); row++) {
      Density density = requireNonNull(lines.get(row).density());
      long samples = lines.get(row).scenario().samples();
      for (int first = 0; first < Density.BINS; first++) {
        for (int second = 0; second < Density.BINS; second++) {
          Stream<Object> values =
              Stream.of(
                  row + 1,
                  density.centre(first),
                  density.centre(second),
                  density.joint(first, second, samples));
          cells.add(values.map(ResultTables::cell).toList());
        }
      }
    }
    return csv(List.of("row", "z1", "z2", "density"), cells.stream());
  }

  public String json() {
    Map<String, Object> whole = new LinkedHashMap<>();
    whole.put("format", FORMAT);
    whole.put("title", experiment.title());
    whole.put("seed", experiment.seed());
    whole.put("settings", experiment.settings());
    whole.put("results", rows());
    try {
      return JSON.writerWithDefaultPrettyPrinter()
              .with(JsonGenerator.Feature.WRITE_BIGDECIMAL_AS_PLAIN)
              .writeValueAsString(whole)
          + "\n";
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("maps of numbers and text are always JSON", e);
    }
  }

  /** Returns a header and rows for people: the settings that vary, and the main figures. */
  public List<List<String>> summary() {
    List<Field> figures =
        switch (experiment.method()) {
          case IDEAL_COST, IDEAL_DENSITY ->
              List.of(
                  Field.MEASURED_COST,
                  Field.STANDARD_ERROR,
                  Field.EXPECTED_COST,
                  Field.OPTIMAL_COST);
          case IDEAL_ATTACK -> List.of(Field.EPSILON_LOWER_BOUND, Field.GUESSED);
          case PROTOCOL_CHEATING ->
              List.of(
                  Field.COMPLETED, Field.MEASURED_COST, Field.EPSILON_LOWER_BOUND, Field.GUESSED);
          case PROTOCOL_COST ->
              List.of(
                  Field.COMPLETED,
                  Field.MEASURED_COST,
                  Field.EXPECTED_COST,
                  Field.BYTES,
                  Field.SECONDS);
          case PROTOCOL_ROUNDS ->
              List.of(Field.COMPLETED, Field.WAITING, Field.ATTEMPTS, Field.BYTES, Field.SECONDS);
        };
    return table(
        Stream.of(List.of(Field.MECHANISM), experiment.swept(), figures)
            .flatMap(List::stream)
            .distinct()
            .toList());
  }

  List<List<String>> table(List<Field> fields) {
    List<List<String>> table = new ArrayList<>();
    table.add(fields.stream().map(Field::key).toList());
    for (ResultRow line : lines) {
      table.add(fields.stream().map(field -> brief(field, line.values().get(field))).toList());
    }
    return table;
  }

  /** Returns a setting in full, and a figure to four digits or to the unit. */
  static String brief(Field field, @Nullable Object value) {
    if (!(value instanceof Number number)) {
      return value == null ? "" : value.toString();
    }
    BigDecimal exact = new BigDecimal(number.toString());
    int whole = exact.precision() - exact.scale();
    int digits = field.isSetting() ? 0 : whole <= 10 ? Math.max(4, whole) : 4;
    BigDecimal rounded = exact.round(new MathContext(digits)).stripTrailingZeros();
    return whole > 10 || whole < -5 ? rounded.toString() : rounded.toPlainString();
  }

  private boolean has(Field field) {
    return lines.stream().anyMatch(line -> line.values().containsKey(field));
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof Number number) {
      BigDecimal exact = new BigDecimal(number.toString()).stripTrailingZeros();
      return Math.abs(exact.scale()) < 24 ? exact.toPlainString() : exact.toString();
    }
    String text = value == null ? "" : value.toString();
    // A spreadsheet runs such a cell as a formula, quoted or not.
    return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  private static String csv(List<String> header, Stream<List<String>> rows) {
    StringWriter text = new StringWriter();
    try (CsvWriter writer =
        CsvWriter.builder()
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(new QuoteSemicolons())
            .build(text)) {
      writer.writeRecord(header);
      rows.forEach(writer::writeRecord);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Some spreadsheets split at semicolons too, and would start a new cell inside a name. */
  private static final class QuoteSemicolons implements QuoteStrategy {
    @Override
    public boolean quoteValue(int line, int column, String value) {
      return value.contains(";");
    }
  }
}
