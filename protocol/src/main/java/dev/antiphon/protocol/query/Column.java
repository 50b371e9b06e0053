package dev.antiphon.protocol.query;

import dev.antiphon.protocol.query.internal.expression.Values;
import java.text.Normalizer;
import java.util.Locale;

/**
 * A column that a query reads, or that a user offers.
 *
 * @param name the header, matched by {@link #fold}
 * @param type how its cells are read
 * @param gaps whether a cell may be empty
 */
public record Column(String name, Type type, boolean gaps) {
  private static final int LONGEST_NORMALISED = 1024;

  /** How a cell is read. */
  public enum Type {
    NUMBER,
    TEXT,
    /** An ISO date, which a time of day may follow. A {@link Row} shows it as text. */
    DATE,
    /** true, t, yes, y or 1, or their opposites, in any case. A {@link Row} shows it as text. */
    BOOLEAN,

    /**
     * An ISO date and time of day, to the microsecond. A date alone is its midnight, and a time
     * with an offset is moved to UTC. A {@link Row} shows it as text.
     */
    TIMESTAMP;

    /** Returns whether it is a date or a timestamp. */
    public boolean isTime() {
      return this == DATE || this == TIMESTAMP;
    }

    /** Returns whether text is a value of this type. A number must be written plainly. */
    public boolean accepts(String text) {
      return Values.parse(text, this) != null;
    }
  }

  /** Refuses a blank name. */
  public Column {
    if (fold(name).isEmpty()) {
      throw new IllegalArgumentException("a column needs a name");
    }
  }

  /** Returns the form in which headers and categories are compared: no case, no spare spaces. */
  public static String fold(String text) {
    return normalise(text).toLowerCase(Locale.ROOT);
  }

  static String normalise(String text) {
    if (isPlain(text)) {
      return text;
    }
    // Normalising can take quadratic time.
    String normal =
        text.length() > LONGEST_NORMALISED
            ? text
            : Normalizer.normalize(text, Normalizer.Form.NFKC);
    StringBuilder folded = new StringBuilder(normal.length());
    boolean space = false;
    for (int i = 0; i < normal.length(); i++) {
      char c = normal.charAt(i);
      if (Character.isWhitespace(c)) {
        space = !folded.isEmpty();
      } else {
        folded.append(space ? " " : "").append(c);
        space = false;
      }
    }
    return folded.toString();
  }

  /** Returns whether text is all printable ASCII with no space, and so in its normal form. */
  private static boolean isPlain(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) <= ' ' || text.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }
}
