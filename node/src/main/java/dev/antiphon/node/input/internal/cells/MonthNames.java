package dev.antiphon.node.input.internal.cells;

import dev.antiphon.protocol.query.Column;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The names of the months, in English and in some other languages of Europe. */
final class MonthNames {
  private static final Map<String, Integer> ENGLISH = english();

  private MonthNames() {}

  /** Returns the month from 1, or 0 if the folded word names none, or two. */
  static int number(String word) {
    Integer month = ENGLISH.get(word);
    return month != null ? month : Others.NAMES.getOrDefault(word, 0);
  }

  private static Map<String, Integer> english() {
    Map<String, Integer> names = new HashMap<>(Map.of("sept", 9));
    for (Month month : Month.values()) {
      String name = month.name().toLowerCase(Locale.ROOT);
      names.put(name, month.getValue());
      names.put(name.substring(0, 3), month.getValue());
    }
    return names;
  }

  /** A class of its own, since the JDK's names are slow to load and seldom needed. */
  private static final class Others {
    static final Map<String, Integer> NAMES = load();

    private static Map<String, Integer> load() {
      Map<String, Integer> names = new HashMap<>(Map.of("mrz", 3, "mär", 3));
      for (String language : List.of("de", "fr", "es", "it", "nl", "pt", "sv", "da")) {
        for (Month month : Month.values()) {
          Stream.of(TextStyle.FULL, TextStyle.SHORT)
              .map(style -> month.getDisplayName(style, Locale.forLanguageTag(language)))
              .map(name -> Column.fold(name).replace(".", ""))
              .forEach(name -> names.merge(name, month.getValue(), (a, b) -> a.equals(b) ? a : 0));
        }
      }
      return names;
    }
  }
}
