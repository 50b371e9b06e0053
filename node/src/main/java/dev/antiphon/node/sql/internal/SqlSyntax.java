package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Select;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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
  static final String NO_JOINS =
      "a join is not supported, since each user has one table, data; join the tables before the node loads them";

  /** The parser backtracks, so a short text can take long. */
  private static final int MAX_SECONDS = 10;

  /** Stands for a dot in a quoted name, at which the parser would split that. */
  static final char QUOTED_DOT = '\0';

  private static final Pattern IN_CONDITIONS =
      Pattern.compile("[<>=! ]+|AND|OR|IS|IN|BETWEEN|I?LIKE", Pattern.CASE_INSENSITIVE);

  private final Places places;
  private final List<Token> tokens;

  private SqlSyntax(Places places) {
    this.places = places;
    tokens = places.tokens;
  }

  static PlainSelect parse(String text, Places places) {
    if (text.indexOf(QUOTED_DOT) >= 0) {
      throw places.error(null, "it cannot hold the character U+0000");
    } else if (text.isBlank() || text.length() > MAX_LENGTH) {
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
    } catch (IndexOutOfBoundsException e) {
      // The parser fails so on some calls whose argument is empty brackets.
      throw places.error(parser.token, "this is not valid SQL; brackets cannot be empty here");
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
    if (!is(0, "SELECT") && !is(0, "WITH")) {
      throw places.error(tokens.isEmpty() ? null : tokens.get(0), "it must start with SELECT");
    }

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
      protectName(tokens.get(i));
      if (is(i, "WITHIN") && is(i + 1, "GROUP")) {
        putFilterFirst(i);
      }
    }
    IntStream.range(0, tokens.size())
        .filter(i -> is(i, "CAST") && is(i + 1, "("))
        .forEach(this::bracketCondition);
  }

  /** The parser casts a condition only if that is in brackets. */
  private void bracketCondition(int cast) {
    boolean condition = false;
    int at = cast + 2;
    while (at < tokens.size() && !is(at, "AS")) {
      condition |= IN_CONDITIONS.matcher(tokens.get(at).image).matches();
      at = (is(at, "(") ? closing(at) : at) + 1;
    }
    if (condition && at < closing(cast + 1)) {
      Token last = tokens.get(cast + 1);
      insertCopy(last, last);
      while (!last.next.equals(tokens.get(at))) {
        last = last.next;
      }
      insertCopy(tokens.get(Math.min(closing(cast + 1), tokens.size() - 1)), last);
    }
  }

  private static void insertCopy(Token original, Token after) {
    Token copy = new Token(original.kind, original.image);
    copy.beginLine = after.beginLine;
    copy.beginColumn = after.beginColumn;
    copy.next = after.next;
    after.next = copy;
  }

  /** The parser also takes a bare {@code prior} for Oracle's keyword. */
  private static void protectName(Token token) {
    if (token.kind == CCJSqlParser.S_QUOTED_IDENTIFIER) {
      token.image = token.image.replace('.', QUOTED_DOT);
    } else if (token.kind == CCJSqlParser.K_PRIOR) {
      token.kind = CCJSqlParser.S_IDENTIFIER;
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
      return NO_JOINS;
    } else if (is(i, "UNION") || is(i, "INTERSECT") || is(i, "EXCEPT")) {
      return "only one SELECT is supported; use FILTER (WHERE ...) for several sets of rows";

    } else if (is(i, "[")) {
      return "square brackets are not supported; a name with spaces goes in double quotes";
    } else if (is(i - 1, ";")) {
      return "only one statement is supported";
    }
    boolean inExpression =
        is(i, "SELECT") && is(i - 1, "(") && !is(i - 2, "FROM") && !is(i - 2, "AS");
    return inExpression
        ? "a subquery may stand only after FROM or in WITH; ask for its value first, and write that in its place"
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
    return i >= 0 && i < tokens.size() && tokens.get(i).image.equalsIgnoreCase(word);
  }
}
