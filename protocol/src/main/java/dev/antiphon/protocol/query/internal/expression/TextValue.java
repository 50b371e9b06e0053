package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;

/** Text in an expression: it is compared as folded, and shown as written. */
public record TextValue(String folded, String written) {
  static TextValue of(String written) {
    return new TextValue(Column.fold(written), written);
  }
}
