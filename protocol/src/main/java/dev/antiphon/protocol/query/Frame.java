package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.List;

/**
 * The rows that a {@link Formulated formula} is about.
 *
 * @param schema the columns that it reads, the person column among them
 * @param where the rows that count
 * @param unit what is protected
 * @param exactCase whether letter case matters in text
 */
public record Frame(
    @JsonProperty(required = true) List<ColumnSchema> schema,
    @JsonProperty(required = true) Expression where,
    @JsonProperty(required = true) PrivacyUnit unit,
    boolean exactCase) {
  /** Refuses a column that is given twice, and a person column that is missing. */
  public Frame {
    schema = new Schema(schema, unit.person()).columns();
  }

  /** Returns the same rows as SQL that shows these values of each, and refuses too large a one. */
  public Select select(List<Expression> values) {
    Select select =
        new Select(
            schema,
            values.stream().map(value -> new Select.Output("", value)).toList(),
            where,
            List.of(),
            Expression.TRUE,
            List.of(),
            Integer.MAX_VALUE,
            unit,
            16);
    return exactCase ? select.withExactCase() : select;
  }

  /** Returns words that name the event, if it is the second of a column's keys. */
  String event(Expression outcome) {
    return Schema.of(schema)
        .column(outcome.text())
        .filter(column -> outcome.operator() == Operator.COLUMN && column.keys().size() == 2)
        .map(column -> ", for the event " + column.name() + " = " + column.keys().get(1))
        .orElse("");
  }

  /** Returns the words that follow a formula. */
  String clause() {
    return where.equals(Expression.TRUE) ? "" : ", where " + where;
  }
}
