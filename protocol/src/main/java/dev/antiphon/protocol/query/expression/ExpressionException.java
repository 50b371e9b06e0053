package dev.antiphon.protocol.query.expression;

/** A query is refused because of one of its expressions, which a parser can trace to its place. */
public final class ExpressionException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final transient Expression expression;

  /** Takes the node at fault, and a sentence that says what to do. */
  public ExpressionException(Expression expression, String message) {
    super(message);
    this.expression = expression;
  }

  /** Returns the very node at fault. */
  public Expression expression() {
    return expression;
  }
}
