package dev.antiphon.node.input;

import dev.antiphon.node.input.internal.cells.DeclaredSettings;
import dev.antiphon.node.input.internal.cells.DeclaredSettings.OfColumn;
import dev.antiphon.protocol.query.Column;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What is declared about a file, to settle what the file itself leaves open. Immutable. A setting
 * has the same name as a flag, in a node's policy and here.
 *
 * <ul>
 *   <li>{@code decimal}: {@code point} or {@code comma}
 *   <li>{@code delimiter}: one character, or {@code tab}
 *   <li>{@code encoding}: a charset, for a file with no byte-order mark
 *   <li>{@code header-line}: the line or workbook row that names the columns, from 1
 *   <li>{@code sheet}: the name of a workbook's sheet
 *   <li>{@code quotes}: {@code multiline}, or {@code none} where quotes are ordinary characters
 *   <li>{@code ragged}: {@code allow}, for rows with empty cells missing or spare at their end
 *   <li>{@code totals}: {@code skip} or {@code keep}, for rows labelled as totals
 *   <li>{@code blank-rows}: {@code skip} or {@code keep}, for rows with nothing in any cell
 *   <li>{@code first-line}, {@code last-line}: the first and the last line or row of data
 *   <li>{@code na}: further codes for a gap, with commas between them
 *   <li>{@code row-names}: {@code skip}, for rows that start with a name that the header lacks
 *   <li>{@code header}: the columns' names, for a file with no header
 *   <li>{@code dates}: {@code dmy}, {@code mdy} or {@code ymd}, for dates like 01/02/2031
 *   <li>{@code years-from}: the first of the hundred years that two digits stand for
 *   <li>{@code partial-dates}: the {@code first}, {@code middle} or {@code last} day, for a date
 *       that lacks one
 *   <li>{@code read-as}: codes that stand for numbers, like {@code > 89=90}, with semicolons
 *       between them
 *   <li>{@code codes}: the columns whose text never matches as a number, with commas between them
 * </ul>
 */
public final class FileSettings {
  /** The names of all settings. */
  public static final List<String> NAMES =
      List.of(
          "decimal",
          "delimiter",
          "encoding",
          "header-line",
          "sheet",
          "quotes",
          "ragged",
          "totals",
          "blank-rows",
          "first-line",
          "last-line",
          "na",
          "row-names",
          "header",
          "dates",
          "years-from",
          "partial-dates",
          "read-as",
          "codes");

  private final Map<String, String> declared;
  private final Map<OfColumn, List<String>> columnLists;
  private final boolean policy;

  private FileSettings(
      Map<String, String> declared, Map<OfColumn, List<String>> columnLists, boolean policy) {
    this.columnLists = columnLists;
    this.declared = declared;
    this.policy = policy;
  }

  /** Returns settings that declare nothing. Errors quote the cell at fault and suggest flags. */
  public static FileSettings defaults() {
    return new FileSettings(Map.of(), Map.of(), false);
  }

  /**
   * Returns the settings of a node's policy. Errors suggest policy settings and never quote the
   * file, so they are safe to log.
   *
   * @throws IllegalArgumentException for an unknown name or a bad value
   */
  public static FileSettings ofPolicy(Map<String, String> declared) {
    FileSettings settings = new FileSettings(Map.of(), Map.of(), true);
    for (Map.Entry<String, String> entry : declared.entrySet()) {
      settings = settings.with(entry.getKey(), entry.getValue());
    }
    return settings;
  }

  /**
   * Returns a copy with one more setting declared.
   *
   * @throws IllegalArgumentException for an unknown name or a bad value
   */
  public FileSettings with(String name, String value) {
    Map<String, String> more = new TreeMap<>(declared);
    more.put(name, canonical(name, value));
    if (more.containsKey("header") && more.containsKey("header-line")) {
      throw new IllegalArgumentException(
          "header is for a file that has none, so it cannot go with header-line; to pass over lines, use first-line");
    }
    return new FileSettings(more, columnLists, policy);
  }

  /** Returns a copy in which these codes, as text or as numbers, are gaps in one column. */
  public FileSettings withGapCodes(String column, List<String> codes) {
    return withList("na", column, codes);
  }

  /**
   * Returns a copy in which codes stand for numbers in one column.
   *
   * @param codes each like {@code > 89=90}
   */
  public FileSettings withNumberCodes(String column, List<String> codes) {
    codes.forEach(this::numberCode);
    return withList("read-as", column, codes);
  }

  private FileSettings withList(String name, String column, List<String> items) {
    Map<OfColumn, List<String>> more = new HashMap<>(columnLists);
    more.put(new OfColumn(name, Column.fold(column)), List.copyOf(items));
    return new FileSettings(declared, more, policy);
  }

  @Override
  public String toString() {
    return declared.toString();
  }

  DeclaredSettings declared() {
    return new DeclaredSettings(declared, columnLists, policy);
  }

  private String canonical(String name, String value) {
    return switch (name) {
      case "decimal" -> oneOf(name, word(value), "point", "comma");
      case "quotes" -> oneOf(name, word(value), "multiline", "none");
      case "ragged" -> oneOf(name, word(value), "allow");
      // Skipping by label would let one cell change a node's public row count.
      case "totals" ->
          policy ? oneOf(name, word(value), "keep") : oneOf(name, word(value), "skip", "keep");
      case "blank-rows" -> oneOf(name, word(value), "skip", "keep");
      case "delimiter" -> delimiter(value);
      case "encoding" -> encoding(value);
      case "row-names" -> oneOf(name, word(value), "skip");
      case "na" ->
          matching(name, value, ".*[^\\s,].*", "codes with commas between them, like -99,999");
      case "header-line", "first-line", "last-line" ->
          matching(name, value, "[1-9][0-9]{0,8}", "a line number from 1");
      case "header", "codes" ->
          matching(name, value, ".*[^\\s,;|].*", "names of columns with commas between them");
      case "dates" -> oneOf(name, word(value), "dmy", "mdy", "ymd");
      case "partial-dates" -> oneOf(name, word(value), "first", "middle", "last");
      case "years-from" -> matching(name, value, "[12][0-9]{3}", "a year, such as 1950");
      case "read-as" ->
          Stream.of(value.split(";", -1)).map(this::numberCode).collect(Collectors.joining(";"));
      case "sheet" -> matching(name, value, ".*\\S.*", "the name of a sheet");
      default ->
          throw new IllegalArgumentException(
              "'" + name + "' is not a file setting; they are " + String.join(", ", NAMES));
    };
  }

  private String numberCode(String value) {
    return matching(
        "read-as",
        value,
        ".*\\S.*=\\s*[-+]?[0-9]{1,30}(\\.[0-9]{1,30})?\\s*",
        "a code and its number, like '> 89=90'");
  }

  private static String word(String value) {
    return switch (value) {
      case "." -> "point";
      case "," -> "comma";
      default -> value.toLowerCase(Locale.ROOT);
    };
  }

  private String delimiter(String value) {
    return switch (word(value)) {
      case "tab", "\\t" -> "\t";
      case "comma" -> ",";
      case "semicolon" -> ";";
      default ->
          matching(
              "delimiter",
              value,
              "[\\t \\p{Punct}&&[^\"]]",
              "tab, or one punctuation character other than a quote");
    };
  }

  private String encoding(String value) {
    try {
      return Charset.forName(value).name();
    } catch (IllegalArgumentException unknown) {
      throw refusal("encoding", value, "a known encoding, such as utf-8 or windows-1251");
    }
  }

  private String oneOf(String name, String value, String... choices) {
    return matching(name, value, String.join("|", choices), String.join(" or ", choices));
  }

  private String matching(String name, String value, String pattern, String wanted) {
    if (!value.matches(pattern)) {
      throw refusal(name, value, wanted);
    }
    return value;
  }

  private IllegalArgumentException refusal(String name, String value, String wanted) {
    return new IllegalArgumentException(
        (policy ? "" : "--") + name + " must be " + wanted + ", not '" + value + "'");
  }
}
