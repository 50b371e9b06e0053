package dev.antiphon.protocol.query.internal.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import org.junit.jupiter.api.Test;

/** The server can time a node, so no value may be long enough to make one row slow. */
class TextValueTest {
  @Test
  void aLongLiteralIsRefusedHoweverTheQueryCame() {
    assertThat(Expression.leaf(Operator.TEXT, "a".repeat(1000)).text()).hasSize(1000);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Expression.leaf(Operator.TEXT, "a".repeat(1001)))
        .withMessageContaining("1,000 characters");
  }

  @Test
  void aLongCellIsCutAndStillEqualsNoLiteral() {
    String cell = "a".repeat(100_000);
    assertThat(TextValue.of(TextForms.of(cell), cell, false).compared()).hasSize(1001);
  }

  @Test
  void aVeryLongNumberIsOnlyText() {
    String cell = "1." + "3".repeat(1000);
    assertThat(TextValue.of(TextForms.of(cell, new BigDecimal(cell)), cell, false).number())
        .isNull();
    assertThat(TextValue.of(TextForms.of("1.5"), "1.5", false).number())
        .isEqualByComparingTo("1.5");
  }
}
