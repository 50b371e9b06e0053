package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.totals.internal.TextPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A pattern of LIKE, cut at each {@code %}. A piece lists its characters, with {@link
 * TextPattern#ANY} for {@code _}.
 */
record LikePattern(List<List<Integer>> pieces) {
  static final char ESCAPE = '!';

  /** Takes the text of a LIKE, and brings it to the form in which cells are compared. */
  static LikePattern of(String text, boolean exactCase) {
    // The bars keep a space at either end.
    TextForms forms = TextForms.of("|" + text + "|");
    String form = exactCase ? forms.cased() : forms.folded();
    List<List<Integer>> pieces = new ArrayList<>(List.of(new ArrayList<>()));
    boolean escaped = false;
    for (int at = 1; at < form.length() - 1; at++) {
      char c = form.charAt(at);
      if (c == '%' && !escaped) {
        pieces.add(new ArrayList<>());
      } else if (c != ESCAPE || escaped) {
        pieces.get(pieces.size() - 1).add(c == '_' && !escaped ? TextPattern.ANY : c);
      }
      escaped = c == ESCAPE && !escaped;
    }
    LikePattern pattern = new LikePattern(pieces);
    if (escaped) {
      throw new IllegalArgumentException("a pattern cannot end with its escape character");
    } else if (form.length() - 2 > TextValue.MAX_LENGTH
        || pattern.middle().stream().mapToInt(List::size).sum() > TextPattern.MAX_LENGTH) {
      throw new IllegalArgumentException(
          "a pattern may have at most 1,000 characters, and 63 between its first percent sign and its last; join shorter ones with AND");
    }
    return pattern;
  }

  /** Returns what a text must start with. */
  List<Integer> head() {
    return pieces.get(0);
  }

  /** Returns what it must end with, after that. */
  List<Integer> tail() {
    return isOpen() ? pieces.get(pieces.size() - 1) : List.of();
  }

  /** Returns what must be searched for between the two. */
  List<List<Integer>> middle() {
    return pieces.stream()
        .limit(pieces.size() - 1L)
        .skip(1)
        .filter(piece -> !piece.isEmpty())
        .toList();
  }

  /** Returns whether it has a {@code %}. */
  boolean isOpen() {
    return pieces.size() > 1;
  }

  /** Each piece is taken where it first fits, which leaves the most room for the next. */
  boolean matches(String text) {
    int from = head().size();
    int end = text.length() - tail().size();
    if (from > end
        || (!isOpen() && from != end)
        || !fits(head(), text, 0)
        || !fits(tail(), text, end)) {
      return false;
    }
    for (List<Integer> piece : middle()) {
      while (from + piece.size() <= end && !fits(piece, text, from)) {
        from++;
      }
      from += piece.size();
    }
    return from <= end;
  }

  private static boolean fits(List<Integer> piece, String text, int from) {
    return IntStream.range(0, piece.size())
        .allMatch(i -> piece.get(i) == TextPattern.ANY || piece.get(i) == text.charAt(from + i));
  }
}
