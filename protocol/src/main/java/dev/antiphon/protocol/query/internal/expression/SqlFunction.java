package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All that is known of one {@link Operator}. {@link SqlFunctions} has the entry of each. */
public final class SqlFunction {
  /** Works out a value from public ones, where null is NULL. */
  interface ValueRule {
    @Nullable Object apply(Expression e, @Nullable Object[] operands, boolean exactCase);
  }

  /** Checks the operands, and gives the type, or null for that of NULL. */
  interface TypeRule {
    Column.@Nullable Type apply(Expression e, Types types);
  }

  /** Writes the instructions for rows. */
  interface RowRule {
    RowValue apply(Expression e, List<RowValue> operands, RowCode code);
  }

  private static final Map<Operator, SqlFunction> ENTRIES = new ConcurrentHashMap<>();

  final int strength;
  private final Function<Expression, String> text;
  private boolean called;
  private Column.@Nullable Type operandType;
  private Column.@Nullable Type resultType;
  private TypeRule type = (e, types) -> resultType;
  private @Nullable ValueRule value;
  private @Nullable RowRule rows;
  private BiFunction<Expression, IntFunction<Range>, Range> range = (e, operands) -> Range.ALL;
  private BiPredicate<Expression, Predicate<Expression>> mayBeNull = (e, operands) -> true;
  private BiPredicate<Expression, Predicate<Expression>> whole = (e, operands) -> false;
  private Function<Expression, BigDecimal> step = e -> BigDecimal.ONE;
  private BiPredicate<Expression, BigDecimal> reaches = (e, key) -> true;
  private Consumer<String> check = text -> {};

  private SqlFunction(int strength, Function<Expression, String> text) {
    this.strength = strength;
    this.text = text;
  }

  public static SqlFunction of(Operator operator) {
    return ENTRIES.computeIfAbsent(operator, SqlFunctions::entry);
  }

  public static SqlFunction of(Expression e) {
    return of(e.operator());
  }

  /** Returns the operands from which a node may take its value: all but conditions and NULL. */
  public static IntStream sources(Expression e) {
    int count = e.operands().size();
    return IntStream.range(0, count)
        .filter(i -> e.operator() != Operator.CASE || i % 2 == 1 || i == count - 1)
        .filter(i -> e.operand(i).operator() != Operator.NULL);
  }

  /** Starts the entry of a function that is written {@code NAME(operands)}. */
  static SqlFunction call() {
    SqlFunction function = written(e -> e.operator() + "(" + SqlText.list(e.operands()) + ")");
    function.called = true;
    return function;
  }

  /** Starts the entry of a cast. */
  static SqlFunction cast(String type) {
    return written(e -> "CAST(" + e.operand(0) + " AS " + type + ")");
  }

  static SqlFunction infix(int strength, String sign) {
    return written(strength, e -> SqlText.infix(e, sign));
  }

  static SqlFunction written(Function<Expression, String> text) {
    return written(SqlText.ATOM, text);
  }

  static SqlFunction written(int strength, Function<Expression, String> text) {
    return new SqlFunction(strength, text);
  }

  /** Says that every operand has one fixed type. */
  SqlFunction takes(Column.Type operands) {
    operandType = operands;
    return typed(
        (e, types) -> {
          e.operands().forEach(operand -> types.require(operand, operands));
          return resultType;
        });
  }

  SqlFunction gives(Column.Type result) {
    resultType = result;
    return this;
  }

  SqlFunction typed(TypeRule rule) {
    type = rule;
    return this;
  }

  SqlFunction onPublicValues(ValueRule rule) {
    value = rule;
    return this;
  }

  SqlFunction onRows(RowRule rule) {
    rows = rule;
    return this;
  }

  /**
   * Says how it carries the bounds of cells, or the intervals of estimates. By default, to none.
   */
  SqlFunction ranging(BiFunction<Expression, IntFunction<Range>, Range> rule) {
    range = rule;
    return this;
  }

  /** Says that it has one operand, and never falls as that rises. */
  SqlFunction rising() {
    return ranging(
        (e, operands) ->
            operands.apply(0).map(end -> (BigDecimal) value(e, new Object[] {end}, false)));
  }

  /** Says when it may be NULL, given which operands may be. By default, always. */
  SqlFunction nullWhen(BiPredicate<Expression, Predicate<Expression>> rule) {
    mayBeNull = rule;
    return this;
  }

  /**
   * Says when its values are whole numbers, given which operands are, so that its range gives its
   * keys.
   */
  SqlFunction wholeWhen(BiPredicate<Expression, Predicate<Expression>> rule) {
    whole = rule;
    return this;
  }

  SqlFunction whole() {
    return wholeWhen((e, operands) -> true);
  }

  /** Says how far apart its whole values are. */
  SqlFunction stepping(Function<Expression, BigDecimal> rule) {
    step = rule;
    return this;
  }

  /** Says which whole numbers of its range it can give. By default, all. */
  SqlFunction reaching(BiPredicate<Expression, BigDecimal> rule) {
    reaches = rule;
    return this;
  }

  /** Gives the rule that refuses a malformed text of its node. */
  SqlFunction checking(Consumer<String> rule) {
    check = rule;
    return this;
  }

  /** Refuses a text that its node cannot have. */
  public void check(String nodeText) {
    check.accept(nodeText);
  }

  public boolean isCalled() {
    return called;
  }

  public Optional<Column.Type> operandType() {
    return Optional.ofNullable(operandType);
  }

  public Optional<Column.Type> resultType() {
    return Optional.ofNullable(resultType);
  }

  /** Returns the range of a node, given that of each operand by its index. */
  public Range range(Expression e, IntFunction<Range> operands) {
    return range.apply(e, operands).map(Values::tame);
  }

  String write(Expression e) {
    return text.apply(e);
  }

  Column.@Nullable Type type(Expression e, Types types) {
    return type.apply(e, types);
  }

  /** A column and an aggregate are inputs, and have no such rule. */
  @Nullable Object value(Expression e, @Nullable Object[] operands, boolean exactCase) {
    return Objects.requireNonNull(value).apply(e, operands, exactCase);
  }

  RowValue rows(Expression e, List<RowValue> operands, RowCode code) {
    return Objects.requireNonNull(rows).apply(e, operands, code);
  }

  boolean mayBeNull(Expression e, Predicate<Expression> operands) {
    return mayBeNull.test(e, operands);
  }

  boolean isWhole(Expression e, Predicate<Expression> operands) {
    return whole.test(e, operands);
  }

  BigDecimal step(Expression e) {
    return step.apply(e);
  }

  boolean reaches(Expression e, BigDecimal key) {
    return reaches.test(e, key);
  }
}
