package dev.antiphon.cli.query;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import dev.antiphon.cli.Figures;
import dev.antiphon.protocol.query.Statistic;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the lists that flags take. Items are separated and quoted as in CSV, and {@code ...}
 * continues a run: {@code 0,10,...,100} or {@code x1,...,x500}.
 */
final class Lists {
  private static final String RUN = "...";
  private static final Pattern TERM =
      Pattern.compile("(-?[0-9]{1,50}(?:\\.[0-9]{1,50})?)|(.*[^0-9])([0-9]{1,50})");

  private Lists() {}

  /** Returns the items of every use of a flag, in order. */
  static List<String> read(String flag, List<String> values) {
    return Flags.blame(flag, () -> expand(values.stream().flatMap(Lists::split).toList()));
  }

  private static Stream<String> split(String value) {
    if (value.chars().filter(c -> c == '"').count() % 2 != 0) {
      throw new IllegalArgumentException("the list's quotes do not match");
    }
    try (CsvReader<CsvRecord> csv =
        CsvReader.builder()
            .trimWhitespacesAroundQuotes(true)
            .build(
                CsvRecordHandler.of(
                    handler ->
                        handler
                            .maxFields(Statistic.MAX_DIMENSION)
                            .maxRecordSize(Integer.MAX_VALUE)),
                value)) {
      return csv.stream()
          .flatMap(line -> line.getFields().stream())
          .map(String::strip)
          .toList()
          .stream();
    } catch (CsvParseException | IOException e) {
      throw value.chars().filter(c -> c == ',').count() >= Statistic.MAX_DIMENSION
          ? tooLong()
          : new IllegalArgumentException(
              "the list's quotes do not match, or an item passes the limit of 16,777,216 characters",
              e);
    }
  }

  private static List<String> expand(List<String> items) {
    List<String> all = new ArrayList<>();
    for (int i = 0; i < items.size(); i++) {
      if (items.get(i).equals(RUN)) {
        continueRun(all, i + 1 < items.size() ? items.get(i + 1) : "");
      } else {
        all.add(items.get(i));
      }
    }
    return all;
  }

  /** Adds what lies between the last item and {@code end}. */
  private static void continueRun(List<String> all, String end) {
    Term first = all.isEmpty() ? null : Term.of(all.get(all.size() - 1));
    Term last = Term.of(end);
    if (first == null || last == null || !first.prefix.equals(last.prefix)) {
      throw new IllegalArgumentException(
          "... must stand between numbers or numbered names, as in 0,10,...,100 or x1,...,x50");
    }
    Term before = all.size() < 2 ? null : Term.of(all.get(all.size() - 2));
    BigDecimal increment =
        before != null && before.prefix.equals(first.prefix)
            ? first.value.subtract(before.value)
            : BigDecimal.ONE;
    BigDecimal distance = last.value.subtract(first.value);
    if (increment.signum() * distance.signum() <= 0
        || distance.remainder(increment).signum() != 0) {
      throw new IllegalArgumentException(
          "increments of "
              + increment.toPlainString()
              + " from "
              + first.digits
              + " miss "
              + last.digits);
    }
    BigDecimal terms = distance.divideToIntegralValue(increment);
    if (terms.compareTo(BigDecimal.valueOf(Statistic.MAX_DIMENSION - all.size())) > 0) {
      throw tooLong();
    }
    for (int k = 1, count = terms.intValue(); k < count; k++) {
      all.add(first.plus(increment.multiply(BigDecimal.valueOf(k))));
    }
  }

  private static IllegalArgumentException tooLong() {
    return new IllegalArgumentException(
        "a list may have at most " + Figures.whole(Statistic.MAX_DIMENSION) + " items");
  }

  private record Term(String prefix, String digits, BigDecimal value) {
    static @Nullable Term of(String item) {
      Matcher term = TERM.matcher(item);
      if (!term.matches()) {
        return null;
      }
      String digits = term.group(1) != null ? term.group(1) : term.group(3);
      return new Term(
          Objects.requireNonNullElse(term.group(2), ""), digits, new BigDecimal(digits));
    }

    /** A run that starts with a leading zero, such as 01, keeps its width. */
    String plus(BigDecimal offset) {
      String next = value.add(offset).stripTrailingZeros().toPlainString();
      boolean padded = digits.startsWith("0") && value.scale() == 0 && !next.startsWith("-");
      return prefix + "0".repeat(padded ? Math.max(0, digits.length() - next.length()) : 0) + next;
    }
  }
}
