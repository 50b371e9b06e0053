package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.internal.expression.RowValue.Origin;
import dev.antiphon.protocol.totals.internal.Facet;
import dev.antiphon.protocol.totals.internal.Instruction;
import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.Operation;
import dev.antiphon.protocol.totals.internal.Pair;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a program's instructions, each of them once however often it is asked for. */
public final class RowCode {
  /** Only long text and powers take many instructions for one operator. */
  private static final int MAX_INSTRUCTIONS = 100_000;

  final TextCode texts = new TextCode(this);

  private final List<Column> columns;
  private final boolean exactCase;
  private final List<String> gapWords;
  private final IntUnaryOperator lengths;
  private final Function<Expression, @Nullable RowValue> inputs;
  private final Map<Instruction, Integer> lines;
  private final Map<Integer, Integer> opposites = new HashMap<>();
  private final Map<String, RowValue> named = new HashMap<>();
  private final int nothing;

  /** {@code gapWords} are the folded texts that are NULL in a text column with gaps. */
  public RowCode(List<Column> columns, boolean exactCase, List<String> gapWords) {
    this(columns, exactCase, gapWords, place -> TextValue.MAX_LENGTH);
  }

  /** {@code lengths} gives the public greatest length of each column's text. */
  public RowCode(
      List<Column> columns, boolean exactCase, List<String> gapWords, IntUnaryOperator lengths) {
    this.columns = columns;
    this.exactCase = exactCase;
    this.gapWords = gapWords;
    this.lengths = lengths;
    inputs = e -> null;
    lines = new LinkedHashMap<>();
    nothing = line(new Instruction.Constant(null));
  }

  /**
   * Writes to the same program as another, with other values for the nodes that {@code inputs}
   * knows.
   */
  RowCode(RowCode other, Function<Expression, @Nullable RowValue> inputs) {
    columns = other.columns;
    exactCase = other.exactCase;
    gapWords = other.gapWords;
    lengths = other.lengths;
    this.inputs = inputs;
    lines = other.lines;
    nothing = other.nothing;
  }

  public List<Instruction> instructions() {
    return List.copyOf(lines.keySet());
  }

  boolean exactCase() {
    return exactCase;
  }

  /** Takes a well-typed expression with no aggregate. */
  public RowValue of(Expression e) {
    requireSmall("the query is too much work for each row; use fewer powers and functions of text");
    RowValue given = inputs.apply(e);
    return given != null
        ? given
        : SqlFunction.of(e).rows(e, e.operands().stream().map(this::of).toList(), this);
  }

  void requireSmall(String otherwise) {
    if (lines.size() > MAX_INSTRUCTIONS) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  RowValue column(String name) {
    return named.computeIfAbsent(
        Column.fold(name),
        folded ->
            column(columns.stream().map(one -> Column.fold(one.name())).toList().indexOf(folded)));
  }

  public RowValue column(int place) {
    Column column = columns.get(place);
    return switch (column.type()) {
      case NUMBER -> number(place);
      case DATE -> load(place, Facet.DATE);
      case TIMESTAMP -> load(place, Facet.TIMESTAMP);
      case BOOLEAN -> findWord(place, Values.FALSEHOODS, Values.TRUTHS);
      case TEXT -> {
        RowValue cell =
            texts.of(new RowText.Excerpt(place, exactCase, false, null, lengths.applyAsInt(place)));
        yield column.gaps() && !gapWords.isEmpty()
            ? choose(findWord(place, List.of(), gapWords), constant(null), cell)
            : cell;
      }
    };
  }

  RowValue number(int place) {
    return new RowValue(load(place, Facet.NUMBER).line(), Origin.CELL, null);
  }

  /** Takes one of the public {@link Values}, or a {@link Pair}. */
  public RowValue constant(@Nullable Object value) {
    if (value instanceof TextValue text) {
      return texts.of(text);
    } else if (value instanceof Boolean truth) {
      return whole(truth ? 1 : 0);
    }
    return write(
        new Instruction.Constant(
            value instanceof BigDecimal number ? Pair.of(number) : (Pair) value));
  }

  public RowValue whole(long number) {
    return constant(BigDecimal.valueOf(number));
  }

  public RowValue plus(RowValue a, RowValue b) {
    return arithmetic(Operation.ADD, a, b);
  }

  public RowValue minus(RowValue a, RowValue b) {
    return plus(a, negate(b));
  }

  public RowValue times(RowValue a, RowValue b) {
    return arithmetic(Operation.MULTIPLY, a, b);
  }

  RowValue over(RowValue a, RowValue b) {
    return arithmetic(Operation.DIVIDE, a, b);
  }

  /** Divides a whole number of up to 25 digits, and rounds down exactly. */
  RowValue quotient(RowValue whole, long divisor) {
    return apply(
        Operation.FLOOR, over(plus(whole, constant(new BigDecimal("0.5"))), whole(divisor)));
  }

  RowValue negate(RowValue a) {
    return new RowValue(apply(Operation.NEGATE, a).line(), a.origin(), null);
  }

  /** Returns the second value, negated where the first is below zero. */
  RowValue withSignOf(RowValue sign, RowValue value) {
    return choose(apply(Operation.LESS, sign, whole(0)), negate(value), value);
  }

  public RowValue floor(RowValue a) {
    RowValue limited = limited(a);
    return new RowValue(apply(Operation.FLOOR, settled(limited, a)).line(), limited.origin(), null);
  }

  RowValue limited(RowValue a) {
    return a.origin().isLimited()
        ? a
        : new RowValue(
            apply(Operation.LIMIT, a).line(),
            a.origin().isRounded() ? Origin.ARITHMETIC : Origin.EXACT,
            null);
  }

  /** Texts that spell the same number are equal. */
  RowValue equal(RowValue a, RowValue b) {
    if (a.text() == null || b.text() == null) {
      return apply(Operation.EQUAL, settled(a, b), settled(b, a));
    }
    return unlessSameNumber(a, b, true, texts.equal(a, b));
  }

  RowValue less(RowValue a, RowValue b) {
    return unlessSameNumber(a, b, false, before(a, b));
  }

  RowValue least(RowValue a, RowValue b) {
    return firstUnless(before(b, a), a, b);
  }

  RowValue greatest(RowValue a, RowValue b) {
    return firstUnless(before(a, b), a, b);
  }

  public RowValue clamped(RowValue value, Range bounds) {
    return least(greatest(value, constant(bounds.min())), constant(bounds.max()));
  }

  /** Multiplies by a public fraction. */
  public RowValue scaled(RowValue value, BigDecimal numerator, BigDecimal denominator) {
    return times(value, constant(numerator.divide(denominator, MathContext.DECIMAL128)));
  }

  RowValue not(RowValue a) {
    Integer known = opposites.get(a.line());
    RowValue opposite = known == null ? apply(Operation.NOT, a) : exact(known);
    opposites.put(opposite.line(), a.line());
    return opposite;
  }

  RowValue and(RowValue a, RowValue b) {
    return apply(Operation.AND, a, b);
  }

  RowValue or(RowValue a, RowValue b) {
    return not(and(not(a), not(b)));
  }

  public RowValue isNull(RowValue a) {
    return apply(Operation.IS_NULL, a);
  }

  public RowValue coalesce(RowValue a, RowValue b) {
    return choose(isNull(a), b, a);
  }

  /** Returns a value that is NULL unless a condition holds. */
  public RowValue where(Expression condition, RowValue value) {
    return condition.equals(Expression.TRUE) ? value : choose(of(condition), value, constant(null));
  }

  public RowValue choose(RowValue condition, RowValue yes, RowValue no) {
    if (yes.text() == null && no.text() == null) {
      return new RowValue(
          apply(Operation.IF, condition, yes, no).line(), yes.origin().or(no.origin()), null);
    }
    return texts.choose(condition, yes, no);
  }

  /** Looks a number up, or the digest of a text. */
  public RowValue find(RowValue value, Lookup table) {
    return exact(line(new Instruction.Find(value.line(), table)));
  }

  RowValue apply(Operation operation, RowValue... operands) {
    return exact(
        line(new Instruction.Apply(operation, Stream.of(operands).map(RowValue::line).toList())));
  }

  Facet digest() {
    return new Facet(Facet.Kind.DIGEST, exactCase, 0);
  }

  private RowValue arithmetic(Operation operation, RowValue a, RowValue b) {
    return new RowValue(apply(operation, limited(a), limited(b)).line(), Origin.ARITHMETIC, null);
  }

  /** Cells and constants are compared in full, and anything else by its leading double. */
  private RowValue settled(RowValue value, RowValue beside) {
    return value.origin().isRounded() || beside.origin().isRounded()
        ? apply(Operation.SETTLE, value)
        : value;
  }

  private RowValue before(RowValue a, RowValue b) {
    if (a.text() == null || b.text() == null) {
      return apply(Operation.LESS, settled(a, b), settled(b, a));
    }
    return texts.before(a, b);
  }

  private RowValue firstUnless(RowValue second, RowValue a, RowValue b) {
    return choose(second, b, choose(not(second), a, constant(null)));
  }

  private RowValue unlessSameNumber(RowValue a, RowValue b, boolean ifSame, RowValue otherwise) {
    RowValue right = texts.spelled(b);
    RowValue left = right.line() == nothing ? right : texts.spelled(a);
    return left.line() == nothing
        ? otherwise
        : choose(apply(Operation.EQUAL, left, right), constant(ifSame), otherwise);
  }

  /** Returns whether a cell is among the second words, or NULL if it is among neither. */
  private RowValue findWord(int place, List<String> no, List<String> yes) {
    Facet folded = new Facet(Facet.Kind.DIGEST, false, 0);
    Map<Pair, Integer> answers = new TreeMap<>();
    no.forEach(word -> answers.put(folded.of(word), 0));
    yes.forEach(word -> answers.put(folded.of(word), 1));
    return find(load(place, folded), Lookup.ofKeys(answers));
  }

  private static RowValue exact(int line) {
    return new RowValue(line, Origin.EXACT, null);
  }

  RowValue load(int place, Facet facet) {
    return write(new Instruction.Load(place, facet));
  }

  RowValue write(Instruction instruction) {
    return exact(line(instruction));
  }

  private int line(Instruction instruction) {
    return lines.computeIfAbsent(instruction, fresh -> lines.size());
  }
}
