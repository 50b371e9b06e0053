package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.parser.ASTNodeAccess;
import net.sf.jsqlparser.parser.Token;
import org.jspecify.annotations.Nullable;

/** Where in a query's text each of its expressions starts, for the errors that name the place. */
public final class Places {
  private static final int QUOTED = 30;

  /** The words and signs of the text, which {@link SqlSyntax} fills in. */
  final List<Token> tokens = new ArrayList<>();

  private final String text;
  private final IdentityHashMap<Expression, Token> starts = new IdentityHashMap<>();

  private final @Nullable Wording wording;

  /** Words a place as the analyst knows it. */
  interface Wording {
    String of(int line, int column);
  }

  Places(String text, @Nullable Wording wording) {
    this.text = text;
    this.wording = wording;
  }

  /**
   * Notes that an expression stands where the parser's node does, or else where its first operand
   * does.
   */
  Expression note(Expression e, Object node) {
    Token start = start(node);
    if (start == null && !e.operands().isEmpty()) {
      start = starts.get(e.operand(0));
    }
    if (start != null) {
      starts.putIfAbsent(e, start);
    }
    return e;
  }

  /** Returns an expression with other operands, in the same place. */
  Expression rebuild(Expression e, UnaryOperator<Expression> operand) {
    return e.operands().isEmpty()
        ? e
        : replace(
            e, new Expression(e.operator(), e.text(), e.operands().stream().map(operand).toList()));
  }

  Expression replace(Expression old, Expression with) {
    Optional.ofNullable(starts.get(old)).ifPresent(start -> starts.put(with, start));
    return with;
  }

  /** A tree may share its branches, so nothing may walk it before its size is known. */
  void requireSmall(List<Expression> all) {
    try {
      Select.requireSmall(all);
    } catch (ExpressionException e) {
      throw locate(e);
    }
  }

  /** Returns the same complaint with its place in front. */
  public IllegalArgumentException locate(ExpressionException e) {
    return error(starts.get(e.expression()), String.valueOf(e.getMessage()));
  }

  /** Returns the place where a word first stands, for what the parser gives no place. */
  @Nullable Token find(String word) {
    return tokens.stream()
        .filter(token -> token.image.equalsIgnoreCase(word))
        .findFirst()
        .orElse(null);
  }

  /** Returns an error at one of the parser's nodes or tokens. */
  IllegalArgumentException error(@Nullable Object node, String complaint) {
    String problem = complaint.replace(SqlSyntax.QUOTED_DOT, '.');
    Token start = start(node);
    if (start == null) {
      return new IllegalArgumentException("in the query: " + problem);
    } else if (wording != null) {
      return new IllegalArgumentException(
          "in the query, " + wording.of(start.beginLine, start.beginColumn) + ": " + problem);
    }
    String line = text.lines().skip(Math.max(0, start.beginLine - 1L)).findFirst().orElse("");
    String rest =
        start.image.isEmpty()
            ? ""
            : line.substring(Math.max(0, Math.min(line.length(), start.beginColumn - 1)));
    String near =
        rest.isEmpty()
            ? "at its end"
            : "at \"" + (rest.length() > QUOTED ? rest.substring(0, QUOTED) + "..." : rest) + "\"";
    return new IllegalArgumentException(
        "in the query, line "
            + start.beginLine
            + ", column "
            + start.beginColumn
            + ", "
            + near
            + ": "
            + problem);
  }

  private static @Nullable Token start(@Nullable Object node) {
    if (node instanceof ASTNodeAccess parsed && parsed.getASTNode() != null) {
      return parsed.getASTNode().jjtGetFirstToken();
    }
    if (node instanceof BinaryExpression binary) {
      return start(binary.getLeftExpression());
    }
    if (node instanceof List<?> list && !list.isEmpty()) {
      return start(list.get(0));
    }
    return node instanceof Token token ? token : null;
  }
}
