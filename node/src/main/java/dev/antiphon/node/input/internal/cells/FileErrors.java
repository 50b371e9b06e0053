package dev.antiphon.node.input.internal.cells;

import java.util.List;
import java.util.stream.Collectors;

/**
 * Words the errors of one file. Whatever comes from the file goes through {@link #quote} or {@link
 * #listing}, which withhold it under a policy's settings, and no error keeps a library's exception
 * as its cause, since that may quote a cell.
 */
public record FileErrors(String file, DeclaredSettings settings) {
  private static final int LONGEST_QUOTE = 40;
  private static final int LONGEST_LISTING = 60;

  public IllegalArgumentException inFile(String problem) {
    return new IllegalArgumentException(file + ": " + problem);
  }

  public IllegalArgumentException atLine(long line, String problem) {
    return new IllegalArgumentException(note(line, problem));
  }

  public IllegalArgumentException atCell(long line, String column, String problem) {
    return new IllegalArgumentException(
        file + ", line " + line + ", column " + printable(column) + ": " + problem);
  }

  /** Words a warning. */
  public String note(long line, String text) {
    return file + ", line " + line + ": " + text;
  }

  public FileErrors inSheet(String sheet) {
    return new FileErrors(file + ", sheet " + printable(sheet), settings);
  }

  /** Returns a setting as the user would write it. */
  public String setting(String name, String value) {
    return settings.spell(name, value);
  }

  /** Returns words that stand for a cell. */
  public String quote(String cell) {
    return settings.isPolicy() ? "the cell" : printable(cell);
  }

  /** Returns a clause that lists headers, which are data if the file has no header after all. */
  public String listing(String lead, List<String> headers) {
    return settings.isPolicy() ? "" : lead + list(headers);
  }

  public static String list(List<String> names) {
    String shown =
        names.stream()
            .limit(LONGEST_LISTING)
            .map(FileErrors::printable)
            .collect(Collectors.joining(", "));
    int more = names.size() - LONGEST_LISTING;
    return more > 0 ? shown + " and " + more + " more" : shown;
  }

  /** Quotes text so that it can neither flood nor steer a terminal. */
  public static String printable(String text) {
    String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'"
        + shown.replaceAll("[\\r\\n\\t]+", " ").replaceAll("[\\p{Cc}\\p{Cf}\\p{Cn}]", "?")
        + "'";
  }
}
