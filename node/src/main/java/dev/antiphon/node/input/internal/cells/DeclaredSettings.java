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
 * @param columnLists what single columns add to a setting that is a list
 * @param isPolicy whether they come from a node's policy, whose errors never quote the file
 */
public record DeclaredSettings(
    Map<String, String> values, Map<OfColumn, List<String>> columnLists, boolean isPolicy) {
  /** A setting of one column, by its folded name. */
  public record OfColumn(String setting, String column) {}

  public Optional<String> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  public boolean is(String name, String value) {
    return value.equals(values.get(name));
  }

  /** Returns the declared codes for a gap in a column. */
  public List<String> gapCodes(String column) {
    return list("na", ",", column);
  }

  /** Returns the codes that stand for a number in a column, each as CODE=NUMBER. */
  public List<String> numberCodes(String column) {
    return list("read-as", ";", column);
  }

  /** Returns the names of the columns that hold codes. */
  public List<String> codeColumns() {
    return list("codes", ",", "");
  }

  public boolean holdsCodes(String column) {
    return codeColumns().stream().map(Column::fold).anyMatch(Column.fold(column)::equals);
  }

  private List<String> list(String name, String separator, String column) {
    return Stream.concat(
            get(name).stream().flatMap(all -> Stream.of(all.split(separator, -1))),
            columnLists.getOrDefault(new OfColumn(name, Column.fold(column)), List.of()).stream())
        .filter(item -> !item.isBlank())
        .toList();
  }

  /** Returns a setting as the user would write it. */
  String spell(String name, String value) {
    boolean bare = value.matches(isPolicy ? "[\\w-]+" : "[\\w,-]+");
    String quote = bare ? "" : isPolicy ? "\"" : "'";
    String word = quote + value + quote;
    return isPolicy ? "`" + name + " = " + word + "`" : "--" + name + " " + word;
  }
}
