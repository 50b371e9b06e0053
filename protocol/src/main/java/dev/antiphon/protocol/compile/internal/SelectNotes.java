package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.expression.Deductions;
import dev.antiphon.protocol.query.internal.expression.SqlFunction;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a reader of an answer might not expect. It follows from the query alone, and never from a
 * cell.
 */
final class SelectNotes {
  private static final Set<Operator> ROUNDING =
      EnumSet.of(Operator.FLOOR, Operator.CEILING, Operator.ROUND, Operator.TO_INTEGER);
  private static final Set<Operator> ORDERING =
      EnumSet.of(
          Operator.LESS, Operator.AT_MOST, Operator.GREATER, Operator.AT_LEAST, Operator.BETWEEN);

  /** The operators whose value has a fraction in any database. */
  private static final Set<Operator> DECIMAL =
      EnumSet.of(
          Operator.TO_NUMBER,
          Operator.LN,
          Operator.LOG10,
          Operator.EXP,
          Operator.SQRT,
          Operator.POWER,
          Operator.EPOCH);

  private static final int LONGEST_QUOTED = 200;

  private SelectNotes() {}

  static List<String> of(Select select, Types types, Deductions known) {
    List<Expression> all =
        Stream.of(
                Stream.of(select.where()),
                select.groups().stream(),
                SelectChecks.onGroups(select),
                Stream.ofNullable(select.perPerson())
                    .flatMap(people -> people.expressions().stream()))
            .flatMap(each -> each)
            .toList();
    List<Expression> nodes = all.stream().flatMap(ListedValues::nodes).toList();
    return Stream.of(
            leftOut(select, types, known),
            all.stream()
                .flatMap(SelectNotes::divisions)
                .findFirst()
                .map(
                    e ->
                        "In "
                            + quoted(e)
                            + ", / does not round down: 7 / 2 is 3.5. FLOOR(a / b) does."),
            nodes.stream()
                .filter(e -> e.operator() == Operator.TO_INTEGER)
                .findFirst()
                .map(e -> quoted(e) + " rounds to the nearest whole number. FLOOR rounds down."),
            nodes.stream()
                .filter(SelectNotes::ordersFigures)
                .findFirst()
                .map(
                    e ->
                        quoted(e)
                            + " compares text, character by character, so '9' comes after '10'. To compare numbers or dates, declare the column so, or use CAST."),
            searched(select, nodes),
            midnight(select, nodes),
            amongKeys(select))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<String> leftOut(Select select, Types types, Deductions known) {
    List<String> cases = new ArrayList<>();
    for (Expression group : select.groups()) {
      boolean gaps = !select.nullKeys() && known.mayBeNull(group);
      boolean others = types.of(group) != Column.Type.BOOLEAN && !isChoiceOfConstants(group);
      if (gaps || others) {
        cases.add(
            quoted(group)
                + " is "
                + (gaps && others ? "NULL or " : gaps ? "NULL" : "")
                + (others ? "outside its keys" : ""));
      }
    }
    return cases.isEmpty()
        ? Optional.empty()
        : Optional.of("A row is left out if " + String.join(", or if ", cases) + ".");
  }

  private static boolean isChoiceOfConstants(Expression e) {
    return e.operator() == Operator.CASE
        ? SqlFunction.sources(e).mapToObj(e::operand).allMatch(SelectNotes::isChoiceOfConstants)
        : e.operands().isEmpty() && e.operator() != Operator.COLUMN;
  }

  /**
   * Returns the divisions that a database may take for those of whole numbers. Nobody expects that
   * of a ratio of aggregates.
   */
  private static Stream<Expression> divisions(Expression e) {
    if (ROUNDING.contains(e.operator())) {
      return Stream.empty();
    }
    boolean whole =
        e.operator() == Operator.DIVIDE
            && ListedValues.nodes(e).noneMatch(SelectNotes::isDecimal)
            && ListedValues.nodes(e.operand(1))
                .noneMatch(node -> node.operator() == Operator.AGGREGATE);
    return whole ? Stream.of(e) : e.operands().stream().flatMap(SelectNotes::divisions);
  }

  private static boolean isDecimal(Expression e) {
    return DECIMAL.contains(e.operator())
        || (e.operator() == Operator.NUMBER && e.text().contains("."))
        || (e.operator() == Operator.AGGREGATE && !e.text().matches("SUM|COUNT.*|MIN|MAX"));
  }

  private static boolean ordersFigures(Expression e) {
    return ORDERING.contains(e.operator())
        && e.operands().stream()
            .anyMatch(
                one ->
                    one.operator() == Operator.TEXT && one.text().matches("(?s)\\s*[-+.]?[0-9].*"));
  }

  private static Optional<String> searched(Select select, List<Expression> nodes) {
    Schema schema = Schema.of(select.schema());
    return nodes.stream()
        .filter(e -> e.operator() == Operator.LIKE && e.text().matches("(?s)[^%]*%+[^%]+%.*"))
        .flatMap(ListedValues::nodes)
        .filter(e -> e.operator() == Operator.COLUMN)
        .flatMap(e -> schema.column(e.text()).stream())
        .findFirst()
        .map(
            column ->
                "LIKE searches only the first "
                    + String.format(Locale.ROOT, "%,d", RowSource.length(column))
                    + " characters of "
                    + column.name()
                    + ".");
  }

  private static Optional<String> midnight(Select select, List<Expression> nodes) {
    Schema schema = Schema.of(select.schema());
    return nodes.stream()
        .filter(
            e ->
                e.operator() == Operator.TO_TIMESTAMP && e.operand(0).operator() == Operator.COLUMN)
        .flatMap(e -> schema.column(e.operand(0).text()).stream())
        .filter(column -> column.type() == Column.Type.DATE)
        .findFirst()
        .map(
            column ->
                column.name()
                    + " is a date, so its time of day is midnight. A column that is declared a timestamp keeps its own.");
  }

  private static Optional<String> amongKeys(Select select) {
    Types ofTable = new Types(select.schema(), select.exactCase());
    return Stream.ofNullable(select.perPerson())
        .flatMap(people -> people.expressions().stream())
        .flatMap(ListedValues::nodes)
        .filter(e -> e.operator() == Operator.AGGREGATE && ofTable.of(e) == Column.Type.TEXT)
        .findFirst()
        .map(e -> quoted(e) + " passes over any value that is outside its keys.");
  }

  private static String quoted(Expression e) {
    String text = e.toString();
    return text.length() > LONGEST_QUOTED ? text.substring(0, LONGEST_QUOTED) + "..." : text;
  }
}
