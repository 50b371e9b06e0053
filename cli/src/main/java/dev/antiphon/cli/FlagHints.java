package dev.antiphon.cli;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Adds the flag that mends a problem. The library and the nodes say what is wrong in words that fit
 * any client, and a node's words arrive as text, so the words are what is matched.
 */
final class FlagHints {
  record Hint(Pattern words, String flags) {
    Hint(String words, String flags) {
      this(Pattern.compile(words), flags);
    }
  }

  static final List<Hint> HINTS =
      List.of(
          new Hint("declare the bounds of (.+?), or limit it", "give --bounds $1=LO:HI"),
          new Hint("declare the keys of (.+?), or list them", "give --keys $1=A,B"),
          new Hint(
              "declare the bounds or the keys of (.+)", "give --bounds $1=LO:HI, or --keys $1=A,B"),
          new Hint("declare keys for its columns", "give --keys, or --bounds"),
          new Hint("make its column the person column", "name it with --person, or give --keys"),
          new Hint("protect the people of (.+) first", "give --person $1"),
          new Hint("match in exact case", "use --exact-case"),
          new Hint("its policy requires active security", "use --security active"),
          new Hint("so the query needs a delta", "give --delta, such as 1e-6"),
          new Hint("so the query may have no delta", "leave out --delta"),
          new Hint("names no person column", "leave out --person"),
          new Hint("whose person column is ([^;]+)", "use sql with --person $1 --max-rows N"),
          new Hint("must skip or fill them", "use --missing NUMBER or --missing skip"),
          new Hint(
              "under the id (\\S+), and allow it (\\d+) charges", "give --id $1 --max-charges $2"));

  private FlagHints() {}

  /** Puts each hint that applies after the message, in brackets. */
  static String added(String message) {
    StringBuilder hinted = new StringBuilder(message);
    for (Hint hint : HINTS) {
      Matcher found = hint.words().matcher(message);
      if (found.find()) {
        hinted
            .append(" (")
            .append(hint.words().matcher(found.group()).replaceFirst(hint.flags()))
            .append(')');
      }
    }
    return hinted.toString();
  }
}
