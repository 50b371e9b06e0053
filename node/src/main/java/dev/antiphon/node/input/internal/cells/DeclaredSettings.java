package dev.antiphon.node.input.internal.cells;

import dev.antiphon.protocol.query.Column;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A file's settings as its readers see them.
 *
 * @param values the checked value of each setting that was declared
 * @param columnGaps further codes for a gap, by the folded name of their column
 * @param isPolicy whether they come from a node's policy, whose errors never quote the file
 */
public record DeclaredSettings(
    Map<String, String> values, Map<String, List<String>> columnGaps, boolean isPolicy) {
  public Optional<String> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  public boolean is(String name, String value) {
    return value.equals(values.get(name));
  }

  /** Returns the declared codes for a gap in a column. */
  public List<String> gapCodes(String column) {
    return Stream.concat(
            get("na").stream().flatMap(codes -> Stream.of(codes.split(",", -1))),
            columnGaps.getOrDefault(Column.fold(column), List.of()).stream())
        .filter(code -> !code.isBlank())
        .toList();
  }

  /** Returns a setting as the user would write it. */
  String spell(String name, String value) {
    return isPolicy ? "`" + name + " = " + value + "`" : "--" + name + " " + value;
  }
}
