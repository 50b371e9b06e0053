package dev.antiphon.cli;

import java.io.PrintWriter;
import java.util.List;

/** Lays a report out as labelled paragraphs and aligned tables, 80 columns wide. */
public final class Page {
  private static final int WIDTH = 80;
  private static final int INDENT = 16;

  private final PrintWriter out;

  /** Starts a page with its title. */
  public Page(PrintWriter out, String title) {
    this.out = out;
    out.println(Terminal.oneLine(Character.toUpperCase(title.charAt(0)) + title.substring(1)));
    out.println();
  }

  /** Prints a label, and text that wraps beside it. */
  public Page item(String label, String text) {
    StringBuilder line = new StringBuilder(pad("  " + label, INDENT - 1, true));
    boolean empty = true;
    for (String word : Terminal.oneLine(text).split(" ", -1)) {
      if (!empty && line.length() + 1 + word.length() > WIDTH) {
        out.println(line);
        line = new StringBuilder(" ".repeat(INDENT - 1));
      }
      line.append(' ').append(word);
      empty = false;
    }
    out.println(line);
    return this;
  }

  /** Prints a label, and beside it each text from a new line. */
  public Page items(String label, List<String> texts) {
    for (int i = 0; i < texts.size(); i++) {
      item(i == 0 ? label : "", texts.get(i));
    }
    return this;
  }

  /** Prints an empty line. */
  public Page gap() {
    out.println();
    return this;
  }

  /**
   * Prints rows in columns.
   *
   * @param alignment {@code <} or {@code >} for each column
   */
  public Page table(String alignment, List<List<String>> rows) {
    List<List<String>> safe =
        rows.stream().map(row -> row.stream().map(Terminal::oneLine).toList()).toList();
    int[] widths = new int[alignment.length()];
    for (List<String> row : safe) {
      for (int i = 0; i < row.size(); i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    for (List<String> row : safe) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        line.append("  ").append(pad(row.get(i), widths[i], alignment.charAt(i) == '<'));
      }
      out.println(line.toString().stripTrailing());
    }
    return this;
  }

  private static String pad(String text, int width, boolean left) {
    String spaces = " ".repeat(Math.max(0, width - text.length()));
    return left ? text + spaces : spaces + text;
  }
}
