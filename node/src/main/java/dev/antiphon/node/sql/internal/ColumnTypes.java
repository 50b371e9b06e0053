package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a type to each column that has none declared, from how the query uses it. No cell has a
 * say.
 */
final class ColumnTypes {
  /** The evidence for a type, from the strongest. A column keeps the first type that it gets. */
  enum Evidence {
    /** A function of text reads it. */
    TEXT_FUNCTION,
    /** It stands beside a timestamp, or its time of day is read. */
    TIME_OF_DAY,
    /** An operation needs a type, or it stands beside a value that has one. */
    USE,
    /** It is ordered against a quoted number or date. */
    ORDER,
    /** It equals a quoted number, and so is text. */
    QUOTES,
    /** It is only ordered, added or cast, and so is a number. */
    GUESS
  }

  static final Set<Operator> ORDERING =
      EnumSet.of(
          Operator.LESS,
          Operator.AT_MOST,
          Operator.GREATER,
          Operator.AT_LEAST,
          Operator.BETWEEN,
          Operator.LEAST,
          Operator.GREATEST);
  private static final Set<Operator> PICKING =
      EnumSet.of(Operator.CASE, Operator.COALESCE, Operator.LEAST, Operator.GREATEST);
  private static final Set<Operator> MATCHING =
      EnumSet.of(Operator.EQUAL, Operator.NOT_EQUAL, Operator.IN);

  private final ParsedSql sql;
  private final Map<String, Column.Type> types = new HashMap<>();
  private Evidence evidence = Evidence.TEXT_FUNCTION;

  ColumnTypes(ParsedSql sql) {
    this.sql = sql;
  }

  /** Gives a column of the table a type unless it has one. */
  void suggest(String column, Column.Type type) {
    types.putIfAbsent(Column.fold(column), type);
  }

  /** Spreads the known types through the query, with each further kind of evidence in turn. */
  void infer(Evidence... kinds) {
    for (Evidence kind : kinds) {
      evidence = kind;
      for (int known = -1; known < types.size(); ) {
        known = types.size();
        sql.conditions().forEach(condition -> expect(condition, Column.Type.BOOLEAN, Evidence.USE));
        sql.expressions().flatMap(ParsedSql::nodes).forEach(this::visit);
      }
    }
  }

  Column.Type of(String column) {
    return types.getOrDefault(Column.fold(column), Column.Type.TEXT);
  }

  /** Gives a type to the columns from which an expression takes its value, unless they have one. */
  void expect(Expression e, Column.Type type) {
    if (e.operator() == Operator.COLUMN) {
      sql.definition(e)
          .ifPresentOrElse(value -> expect(value, type), () -> suggest(e.text(), type));
    } else if (PICKING.contains(e.operator())) {
      peers(e).forEach(one -> expect(one, type));
    } else if (picks(e) || (e.operator() == Operator.DATE_ADD && type.isTime())) {
      expect(e.operand(0), type);
    }
  }

  /** Returns null where nothing has decided yet. */
  Column.@Nullable Type typeOf(Expression e) {
    return switch (e.operator()) {
      case COLUMN ->
          sql.definition(e).isPresent()
              ? typeOf(sql.definition(e).orElseThrow())
              : types.get(Column.fold(e.text()));
      case TEXT -> isOpen(e.text()) ? null : Column.Type.TEXT;
      case CASE, COALESCE, LEAST, GREATEST -> common(peers(e));
      case AGGREGATE -> picks(e) ? typeOf(e.operand(0)) : Column.Type.NUMBER;
      case DATE_ADD ->
          typeOf(e.operand(0)) == Column.Type.TIMESTAMP ? Column.Type.TIMESTAMP : Column.Type.DATE;
      case ADD, SUBTRACT ->
          typeOf(e.operand(0)) == Column.Type.DATE
                  && typeOf(e.operand(1)) != Column.Type.DATE
                  && e.operand(1).operator() != Operator.TEXT
              ? Column.Type.DATE
              : Column.Type.NUMBER;
      default -> e.operator().resultType().orElse(null);
    };
  }

  /** Returns the first type among values, but a timestamp before a date. */
  Column.@Nullable Type common(Stream<Expression> values) {
    List<Column.Type> known = values.flatMap(one -> Stream.ofNullable(typeOf(one))).toList();
    return known.contains(Column.Type.TIMESTAMP)
        ? Column.Type.TIMESTAMP
        : known.stream().findFirst().orElse(null);
  }

  /** Returns whether an operand must have the type of the others that must. */
  static boolean isPeer(Expression e, int operand) {
    if (e.operator() == Operator.CASE) {
      return operand % 2 == 1 || operand == e.operands().size() - 1;
    }
    return PICKING.contains(e.operator())
        || ORDERING.contains(e.operator())
        || MATCHING.contains(e.operator());
  }

  static Stream<Expression> peers(Expression e) {
    return IntStream.range(0, e.operands().size()).filter(i -> isPeer(e, i)).mapToObj(e::operand);
  }

  static Stream<String> quotedPeers(Expression e) {
    return peers(e).filter(one -> one.operator() == Operator.TEXT).map(Expression::text);
  }

  /** Returns whether it is an aggregate that has the type of its argument. */
  static boolean picks(Expression e) {
    return e.operator() == Operator.AGGREGATE && e.text().matches("MIN|MAX|BOOL_AND|BOOL_OR");
  }

  private void visit(Expression e) {
    List<Expression> x = e.operands();
    switch (e.operator()) {
      case CASE ->
          IntStream.range(0, x.size() / 2)
              .forEach(i -> expect(x.get(2 * i), Column.Type.BOOLEAN, Evidence.USE));
      case AGGREGATE -> visitAggregate(e);
      case ADD, SUBTRACT -> {
        Column.Type type = common(x.stream());
        boolean ofTimes = e.operator() == Operator.SUBTRACT && type != null && type.isTime();
        x.forEach(
            one ->
                expect(
                    one,
                    ofTimes ? Objects.requireNonNull(type) : Column.Type.NUMBER,
                    ofTimes ? Evidence.USE : Evidence.GUESS));
      }
      case TO_NUMBER, TO_INTEGER -> expect(x.get(0), Column.Type.NUMBER, Evidence.GUESS);
      case TO_DATE -> expect(x.get(0), Column.Type.DATE, Evidence.USE);
      case TO_TIMESTAMP -> expect(x.get(0), Column.Type.TIMESTAMP, Evidence.TIME_OF_DAY);
      case WINDOW_SUM -> expect(x.get(0), Column.Type.NUMBER, Evidence.USE);
      default ->
          e.operator()
              .operandType()
              .ifPresent(
                  type ->
                      x.forEach(
                          one ->
                              expect(
                                  one,
                                  type,
                                  type == Column.Type.TEXT
                                      ? Evidence.TEXT_FUNCTION
                                      : strength(type))));
    }
    visitPeers(e);
  }

  private void visitAggregate(Expression e) {
    expect(e.operand(1), Column.Type.BOOLEAN, Evidence.USE);
    if (e.text().startsWith("BOOL")) {
      expect(e.operand(0), Column.Type.BOOLEAN, Evidence.USE);
    } else if (!e.text().startsWith("COUNT")) {
      e.operands()
          .forEach(
              one -> expect(one, Column.Type.NUMBER, picks(e) ? Evidence.GUESS : Evidence.USE));
    }
  }

  private void visitPeers(Expression e) {
    Column.Type known = common(peers(e));
    boolean ordered = ORDERING.contains(e.operator());
    if (known != Column.Type.TEXT && quotedPeers(e).anyMatch(QuotedValues::hasTimeOfDay)) {
      expectPeers(e, Column.Type.TIMESTAMP, Evidence.TIME_OF_DAY);
    } else if (known != null) {
      expectPeers(e, known, strength(known));
    } else if (quotedPeers(e).anyMatch(QuotedValues::isDate)) {
      expectPeers(e, Column.Type.DATE, Evidence.USE);
    } else if (ordered && quotedPeers(e).findAny().isPresent()) {
      expectPeers(
          e, QuotedValues.common(quotedPeers(e).map(QuotedValues::iso).toList()), Evidence.ORDER);
    } else if (ordered) {
      expectPeers(e, Column.Type.NUMBER, Evidence.GUESS);
    }
  }

  private void expectPeers(Expression e, Column.Type type, Evidence needed) {
    peers(e).forEach(one -> expect(one, type, needed));
  }

  private void expect(Expression e, Column.Type type, Evidence needed) {
    if (evidence.compareTo(needed) >= 0) {
      expect(e, type);
    }
  }

  private static Evidence strength(Column.Type type) {
    return type == Column.Type.TIMESTAMP ? Evidence.TIME_OF_DAY : Evidence.USE;
  }

  /** Returns whether quoted text may yet stand for a value of another type. */
  private boolean isOpen(String text) {
    return QuotedValues.isDate(text)
        || QuotedValues.hasTimeOfDay(text)
        || (evidence.compareTo(Evidence.QUOTES) < 0
            && (QuotedValues.isNumber(text) || QuotedValues.isDate(QuotedValues.iso(text))));
  }
}
