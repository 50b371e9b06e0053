package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Select;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import net.sf.jsqlparser.parser.CCJSqlParser;
import net.sf.jsqlparser.parser.CCJSqlParserUtil;
import net.sf.jsqlparser.parser.ParseException;
import net.sf.jsqlparser.parser.Token;
import net.sf.jsqlparser.parser.TokenMgrException;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/**
 * Runs the parser within limits, and refuses by their first word the forms that cannot be private.
 */
final class SqlSyntax {
  static final int MAX_LENGTH = 20_000;

  /** The parser backtracks, so a short text can take long. */
  private static final int MAX_SECONDS = 10;

  /** The clauses that the parser takes twice, and of which it keeps the last. */
  private static final Set<String> REPEATABLE = Set.of("HAVING", "ORDER", "LIMIT");

  private final Places places;
  private final List<Token> tokens;

  private SqlSyntax(Places places) {
    this.places = places;
    tokens = places.tokens;
  }

  static PlainSelect parse(String text, Places places) {
    if (text.isBlank() || text.length() > MAX_LENGTH) {
      throw places.error(null, "it must have from 1 to 20,000 characters");
    }
    // The parser ends a statement at two empty lines, and at a line with only a slash or "go".
    CCJSqlParser parser =
        CCJSqlParserUtil.newParser(text.replace("\n", " \n")).withAllowComplexParsing(true);
    CompletableFuture<Void> watchdog =
        CompletableFuture.runAsync(
            () -> parser.interrupted = true,
            CompletableFuture.delayedExecutor(MAX_SECONDS, TimeUnit.SECONDS));
    try {
      new SqlSyntax(places).prepare(parser);
      if (parser.Statement() instanceof PlainSelect select && !parser.interrupted) {
        return select;
      }
      throw places.error(
          null,
          parser.interrupted ? "it takes too long to read; simplify it" : "it must be one SELECT");
    } catch (ParseException e) {
      Token at = e.currentToken == null ? parser.token : e.currentToken.next;
      throw places.error(
          at,
          "this is not valid SQL; text goes in single quotes, and a name that is a keyword or has spaces in double quotes");
    } catch (TokenMgrException e) {
      throw places.error(null, "a quote is not closed, or a character cannot stand outside quotes");
    } finally {
      watchdog.cancel(false);
    }
  }

  private void prepare(CCJSqlParser parser) {
    for (Token token = parser.getToken(1);
        token.kind != CCJSqlParser.EOF;
        token = parser.getToken(tokens.size() + 1)) {
      tokens.add(token);
    }
    tokens.forEach(this::requirePlainComments);
    requirePlainComments(parser.getToken(tokens.size() + 1));
    if (!is(0, "SELECT")) {
      throw places.error(tokens.isEmpty() ? null : tokens.get(0), "it must start with SELECT");
    }
    Set<String> clauses = new HashSet<>();
    int depth = 0;
    for (int i = 1; i < tokens.size(); i++) {
      depth += is(i, "(") ? 1 : is(i, ")") ? -1 : 0;
      String problem =
          depth > Select.MAX_DEPTH
              ? "an expression may be at most " + Select.MAX_DEPTH + " levels deep; simplify it"
              : problem(i);
      if (problem != null) {
        throw places.error(tokens.get(i), problem);
      }
      String word = tokens.get(i).image.toUpperCase(Locale.ROOT);
      if (depth == 0 && REPEATABLE.contains(word) && !clauses.add(word)) {
        throw places.error(tokens.get(i), word + " is given twice; keep one");
      }
      if (is(i, "WITHIN") && is(i + 1, "GROUP")) {
        putFilterFirst(i);
      }
    }
  }

  /** Two slashes divide in some dialects, and the parser would drop the rest of the line. */
  private void requirePlainComments(Token token) {
    for (Token comment = token.specialToken; comment != null; comment = comment.specialToken) {
      if (comment.image.startsWith("//")) {
        throw places.error(
            comment, "// is not supported; write FLOOR(a / b), or -- before a comment");
      }
    }
  }

  private @Nullable String problem(int i) {
    if (is(i, "JOIN")) {
      return "a join is not supported, since each user has one table, data; join the tables before the node loads them";
    } else if (is(i, "UNION") || is(i, "INTERSECT") || is(i, "EXCEPT")) {
      return "only one SELECT is supported; use FILTER (WHERE ...) for several sets of rows";
    } else if (is(i, "WITH") && is(i + 1, "ROLLUP")) {
      return "WITH ROLLUP is not supported; ask for the totals in a query of their own";
    } else if (is(i, "[")) {
      return "square brackets are not supported; a name with spaces goes in double quotes";
    } else if (is(i - 1, ";")) {
      return "only one statement is supported";
    } else if (is(i, "SELECT")) {
      return "a subquery is not supported; ask for its value first, and write that in its place";
    }
    return is(i, "OVER") && is(i - 1, ")")
        ? "a window function would show single rows; use GROUP BY"
        : null;
  }

  /** The parser takes FILTER only before WITHIN GROUP, and the standard puts it after. */
  private void putFilterFirst(int within) {
    int groupEnd = closing(within + 2);
    int filterEnd = is(groupEnd + 1, "FILTER") ? closing(groupEnd + 2) : tokens.size();
    if (filterEnd < tokens.size()) {
      tokens.get(within - 1).next = tokens.get(groupEnd + 1);
      tokens.get(groupEnd).next = tokens.get(filterEnd).next;
      tokens.get(filterEnd).next = tokens.get(within);
    }
  }

  /** Returns the place of the bracket that closes the one at {@code open}, or the end. */
  private int closing(int open) {
    int depth = 0;
    for (int i = open; i < tokens.size() && is(open, "("); i++) {
      depth += is(i, "(") ? 1 : is(i, ")") ? -1 : 0;
      if (depth == 0) {
        return i;
      }
    }
    return tokens.size();
  }

  private boolean is(int i, String word) {
    return i < tokens.size() && tokens.get(i).image.equalsIgnoreCase(word);
  }
}
