package dev.antiphon.protocol.query;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.List;

/**
 * A statistic that is written as a formula. {@code dev.antiphon.node.sql.Formula} makes one from
 * text. A row with a gap in any of its values is left out.
 */
public sealed interface Formulated extends Statistic permits Model, Survival {
  /** Returns the rows that it is about. */
  Frame frame();

  /** Returns what it reads of each row. */
  List<Expression> values();

  @Override
  default PrivacyUnit unit() {
    return frame().unit();
  }
}
