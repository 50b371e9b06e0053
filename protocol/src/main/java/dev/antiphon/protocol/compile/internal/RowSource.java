package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.PerPerson;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.internal.expression.Deductions;
import dev.antiphon.protocol.query.internal.expression.PersonAggregates;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.query.internal.expression.TextValue;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * The rows that a query aggregates: those of the table, or one for each person.
 *
 * @param kept makes a value NULL in the rows that are not among them
 */
record RowSource(Types types, Deductions known, RowCode code, UnaryOperator<RowValue> kept) {

  static RowSource of(Select select, List<String> gapWords) {
    Types types = new Types(select.schema(), select.exactCase());
    RowCode code = code(select, gapWords);
    PerPerson people = select.perPerson();
    if (people == null) {
      return new RowSource(types, new Deductions(types), code, value -> value);
    }
    SelectChecks.checkPeople(select, people, types);
    Map<String, Expression> values = new HashMap<>();
    for (int i = 0; i < people.values().size(); i++) {
      values.put(Column.fold(people.columns().get(i).name()), people.values().get(i));
    }
    List<ColumnSchema> columns = new ArrayList<>(people.columns());
    columns.add(Schema.of(select.schema()).column(select.unit().person()).orElseThrow());
    Types outer = new Types(Schema.of(columns).columns(), select.exactCase());
    Deductions known = new Deductions(types).given(people.where());
    PersonAggregates aggregates = new PersonAggregates(code, people.where(), known);
    return new RowSource(
        outer,
        known.given(people.having()).through(values, outer),
        aggregates.columns(values),
        value -> aggregates.oncePerPerson(people.having(), value));
  }

  static RowCode code(Select select, List<String> gapWords) {
    return new RowCode(
        select.columns(),
        select.exactCase(),
        gapWords,
        place -> length(select.schema().get(place)));
  }

  static int length(ColumnSchema column) {
    return column.maxLength() == 0 ? TextValue.MAX_LENGTH : column.maxLength();
  }
}
