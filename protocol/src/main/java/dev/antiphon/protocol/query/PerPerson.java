package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.internal.expression.SqlText;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.List;
import java.util.stream.Stream;

/**
 * A subquery that turns each person into one row, before anything is bounded. All of a person's
 * rows that pass its filter count.
 *
 * @param columns its columns, beside the person's. Bounds and keys that one lacks follow from its
 *     value
 * @param values for each column, an expression of aggregates over one person's rows
 * @param where the rows that count
 * @param having the people who get a row
 */
public record PerPerson(
    @JsonProperty(required = true) List<ColumnSchema> columns,
    @JsonProperty(required = true) List<Expression> values,
    @JsonProperty(required = true) Expression where,
    @JsonProperty(required = true) Expression having) {

  /** Copies the lists, and refuses a column that is given twice or has no value. */
  public PerPerson {
    columns = Schema.of(columns).columns();
    values = List.copyOf(values);
    if (columns.size() != values.size()) {
      throw new IllegalArgumentException("each column of a subquery needs one value");
    }
  }

  /** Returns its values, and then its conditions. */
  public List<Expression> expressions() {
    return Stream.concat(values.stream(), Stream.of(where, having)).toList();
  }

  String toSql(String person) {
    StringBuilder text = new StringBuilder("(SELECT ").append(SqlText.name(person));
    for (int i = 0; i < values.size(); i++) {
      text.append(", ")
          .append(values.get(i))
          .append(" AS ")
          .append(SqlText.name(columns.get(i).name()));
    }
    return text
        + " FROM data"
        + SqlText.clause("WHERE", where)
        + " GROUP BY "
        + SqlText.name(person)
        + SqlText.clause("HAVING", having)
        + ") AS people";
  }
}
