package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.DateReader;
import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.protocol.query.Column;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One way to split a line near the top of a file, which may turn out to be the header. */
public record Line(long number, char delimiter, List<String> cells) {
  /** A delimiter that is in no text, for a file of one column. */
  public static final char NO_DELIMITER = '\uFFFE';

  /** Returns the positions of the cells that hold a column's name. */
  public int[] positions(String name) {
    String folded = Column.fold(name);
    return IntStream.range(0, cells.size())
        .filter(
            i ->
                Column.fold(cells.get(i)).equals(folded)
                    || Column.fold(unquoted(cells.get(i))).equals(folded))
        .toArray();
  }

  /** Returns the columns that the line does not name. */
  List<String> lacking(List<Column> columns) {
    Set<String> names =
        Set.copyOf(Stream.concat(cells.stream(), names().stream()).map(Column::fold).toList());
    return columns.stream().map(Column::name).filter(n -> !names.contains(Column.fold(n))).toList();
  }

  /** Returns where the wanted number columns stand, all of which the line must name. */
  public List<Integer> numberPositions(List<Column> wanted) {
    return wanted.stream()
        .filter(column -> column.type() == Column.Type.NUMBER)
        .map(column -> positions(column.name())[0])
        .toList();
  }

  public List<String> filled() {
    return cells.stream().filter(cell -> !cell.isEmpty()).toList();
  }

  /** Returns the columns' names, without the single quotes that some programs put around them. */
  public List<String> names() {
    return filled().stream().map(Line::unquoted).toList();
  }

  private static String unquoted(String name) {
    return name.length() > 2 && name.startsWith("'") && name.endsWith("'")
        ? name.substring(1, name.length() - 1)
        : name;
  }

  boolean hasNumber() {
    return cells.stream().anyMatch(NumberReader::looksLikeNumber);
  }

  /** Whether it holds dates, or numbers other than the years that often name columns. */
  boolean hasValues() {
    return cells.stream().anyMatch(cell -> isValue(cell) && !cell.matches("(19|20)[0-9]{2}"));
  }

  static boolean isValue(String cell) {
    return NumberReader.looksLikeNumber(cell) || DateReader.looksLikeDate(cell);
  }
}
