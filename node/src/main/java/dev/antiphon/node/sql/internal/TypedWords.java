package dev.antiphon.node.sql.internal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.jsqlparser.parser.Token;

/**
 * The words, names and signs of a query that nothing has used yet. The parser knows many dialects,
 * and drops some of what it reads. So each reader crosses off what it gave a meaning to, and
 * whatever is left is refused.
 */
final class TypedWords {
  /** These mean nothing beyond the shape of the parser's tree. */
  private static final Set<String> IDLE = Set.of("", ";", "AS", "ASC", "ALL");

  private final Places places;
  private final Map<String, Integer> unused = new HashMap<>();
  private final Set<String> used = new HashSet<>();

  TypedWords(Places places) {
    this.places = places;
    places.tokens.stream()
        .flatMap(token -> words(token.image))
        .forEach(word -> unused.merge(word, 1, Integer::sum));
  }

  /** Crosses off names, literals, or runs of keywords. They must have been typed. */
  void use(String... images) {
    for (String word : Stream.of(images).flatMap(TypedWords::words).toList()) {
      if (!isLeft(word)) {
        throw new IllegalArgumentException(
            "this spelling of " + word + " is not supported; docs/sql.md lists what is");
      }
      unused.merge(word, -1, Integer::sum);
      used.add(word);
    }
  }

  /** Crosses off whichever spelling of a word was typed. */
  void useEither(String usual, String other) {
    use(isLeft(other) ? other : usual);
  }

  /** Refuses what is left. A word that was never used shows the place best. */
  void requireAllUsed() {
    List<Token> left =
        places.tokens.stream().filter(token -> words(token.image).anyMatch(this::isLeft)).toList();
    for (Token token : left) {
      if (words(token.image).noneMatch(used::contains)) {
        throw places.error(
            token,
            token.image
                + " is not supported here; docs/sql.md lists what is, and a name that is a keyword goes in double quotes");
      }
    }
    if (!left.isEmpty()) {
      Token last = left.get(left.size() - 1);
      throw places.error(
          last, last.image + " is given twice, or stands where it is not supported; keep one");
    }
  }

  private boolean isLeft(String word) {
    return unused.getOrDefault(word, 0) > 0;
  }

  private static Stream<String> words(String image) {
    String capitals = image.toUpperCase(Locale.ROOT);
    if (capitals.matches("(?s).*['\"`].*")) {
      return Stream.of(capitals);
    }
    return Stream.of(capitals.split("[\\s(),]+")).filter(word -> !IDLE.contains(word));
  }
}
