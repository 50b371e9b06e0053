package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.Facet;
import dev.antiphon.protocol.totals.internal.Instruction;
import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.Operation;
import dev.antiphon.protocol.totals.internal.Pair;
import dev.antiphon.protocol.totals.internal.TextPattern;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the instructions for text. Whole cells are compared by their digests and words, and what a
 * function has made of one by its letters. A letter is a character plus one, or 0 beyond the end.
 */
final class TextCode {
  /** The most characters of a number that is read from a part of a cell. */
  static final int NUMBER_LENGTH = 24;

  private static final Lookup DIGITS = letters('0', '9', c -> c - '0');

  /** It is made on first use. */
  private static final class Capitals {
    static final Lookup LETTERS =
        letters(
            0,
            Character.MAX_VALUE,
            c ->
                Character.toUpperCase((char) c) == c
                    ? Lookup.NONE
                    : Character.toUpperCase((char) c) + 1);

    private Capitals() {}
  }

  private final RowCode code;

  /** What has been read of each text: its facets, and its letters by their places. */
  private final IdentityHashMap<RowValue, Map<Object, RowValue>> readings = new IdentityHashMap<>();

  TextCode(RowCode code) {
    this.code = code;
  }

  RowValue of(RowText.Excerpt cell) {
    Facet digest = new Facet(Facet.Kind.DIGEST, cell.cased(), 0);
    return new RowValue(code.load(cell.column(), digest).line(), RowValue.Origin.EXACT, cell);
  }

  RowValue of(TextValue text) {
    return new RowValue(
        code.constant(code.digest().of(text.compared())).line(),
        RowValue.Origin.EXACT,
        new RowText.Literal(text));
  }

  RowValue choose(RowValue condition, RowValue yes, RowValue no) {
    return new RowValue(
        code.apply(Operation.IF, condition, yes, no).line(),
        RowValue.Origin.EXACT,
        new RowText.Choice(
            condition, yes, no, Math.max(longest(yes), longest(no)), isWhole(yes) && isWhole(no)));
  }

  /**
   * Applies a function to whichever cell or public text a row has. Anything but text gives NULL.
   */
  RowValue read(
      RowValue value,
      Function<RowText.Excerpt, RowValue> ofCell,
      Function<TextValue, @Nullable Object> ofPublic) {
    if (value.text() instanceof RowText.Choice choice) {
      return code.choose(
          choice.condition(),
          read(choice.yes(), ofCell, ofPublic),
          read(choice.no(), ofCell, ofPublic));
    } else if (value.text() instanceof RowText.Excerpt cell) {
      return ofCell.apply(cell);
    }
    return code.constant(
        value.text() instanceof RowText.Literal text ? ofPublic.apply(text.value()) : null);
  }

  /** Returns the number that a text also equals. A stretch of a cell equals none. */
  RowValue spelled(RowValue value) {
    return readOnce(
        value,
        Facet.SPELLED,
        cell ->
            cell.window() == null ? code.load(cell.column(), Facet.SPELLED) : code.constant(null),
        TextValue::spelled);
  }

  RowValue letter(RowValue value, int place) {
    return readOnce(
        value,
        place,
        cell -> letter(cell, place),
        text ->
            BigDecimal.valueOf(
                place < text.compared().length() ? text.compared().charAt(place) + 1 : 0));
  }

  RowValue equal(RowValue a, RowValue b) {
    if (isWhole(a) && isWhole(b)) {
      return code.apply(Operation.EQUAL, a, b);
    }
    return SqlFunctions.fold(
        IntStream.rangeClosed(0, Math.min(longest(a), longest(b)))
            .mapToObj(place -> code.apply(Operation.EQUAL, letter(a, place), letter(b, place)))
            .toList(),
        code::and);
  }

  RowValue before(RowValue a, RowValue b) {
    boolean words = isWhole(a) && isWhole(b);
    RowValue before = code.constant(false);
    for (int at = Math.min(longest(a), longest(b)) / (words ? Facet.WORD_LENGTH : 1);
        at >= 0;
        at--) {
      RowValue left = words ? word(a, at) : letter(a, at);
      RowValue right = words ? word(b, at) : letter(b, at);
      before =
          code.choose(
              code.apply(Operation.EQUAL, left, right),
              before,
              code.apply(Operation.LESS, left, right));
      code.requireSmall(
          "the query puts too much text in order; compare columns of text with <, LEAST or GREATEST less often");
    }
    return before;
  }

  RowText.Excerpt recased(RowText.Excerpt cell, boolean capitals) {
    return new RowText.Excerpt(
        cell.column(), false, capitals && code.exactCase(), cell.window(), cell.longest());
  }

  /** A space at either end is left out, as in a cell. */
  RowText.Excerpt cut(RowText.Excerpt cell, TextFunctions.Stretch stretch) {
    RowValue zero = code.whole(0);
    RowValue length = length(cell);
    RowValue start = code.whole(stretch.start());
    RowValue skipped = stretch.start() < 0 ? code.greatest(code.plus(length, start), zero) : start;
    RowValue count = code.least(code.minus(length, skipped), code.whole(stretch.count()));
    RowValue last = code.plus(skipped, code.minus(count, code.whole(1)));
    RowValue leading = isAt(cell, skipped, ' ');
    RowValue kept = code.minus(count, code.plus(leading, isAt(cell, last, ' ')));
    RowText.Window window =
        new RowText.Window(inCell(cell, code.plus(skipped, leading)), code.greatest(kept, zero));
    return new RowText.Excerpt(
        cell.column(),
        cell.cased(),
        cell.capitals(),
        window,
        Math.min(cell.longest(), stretch.count()));
  }

  RowValue length(RowText.Excerpt cell) {
    RowText.Window window = cell.window();
    return window == null
        ? code.load(cell.column(), new Facet(Facet.Kind.LENGTH, cell.cased(), 0))
        : window.count();
  }

  /** The two ends of a pattern are read at their places. Only its middle needs a search. */
  RowValue matches(RowText.Excerpt cell, LikePattern pattern) {
    RowValue head = code.whole(pattern.head().size());
    RowValue end = code.minus(length(cell), code.whole(pattern.tail().size()));
    List<RowValue> tests = new ArrayList<>();
    tests.add(pattern.isOpen() ? code.not(code.less(end, head)) : code.equal(end, head));
    addTests(cell, pattern.head(), code::whole, tests);
    addTests(cell, pattern.tail(), at -> code.plus(end, code.whole(at)), tests);
    List<List<Integer>> middle =
        pattern.middle().stream()
            .map(piece -> piece.stream().map(c -> cell.capitals() ? uncapitalised(c) : c).toList())
            .toList();
    if (!middle.isEmpty()) {
      TextPattern sought = new TextPattern(middle, cell.longest());
      tests.add(
          code.write(
              new Instruction.Search(
                  cell.column(),
                  cell.cased(),
                  inCell(cell, head).line(),
                  code.minus(end, head).line(),
                  sought)));
    }
    return SqlFunctions.fold(tests, code::and);
  }

  RowValue number(RowValue value) {
    return read(
        value,
        cell -> cell.window() == null ? code.number(cell.column()) : spellOut(cell),
        TextValue::cast);
  }

  RowValue time(Expression cast, RowValue value, Column.Type type) {
    return read(
        value,
        cell -> {
          if (cell.window() != null) {
            throw new ExpressionException(
                cast,
                "a part of a text cannot be read as "
                    + Checks.noun(type)
                    + "; cast the whole column");
          }
          return code.load(cell.column(), type == Column.Type.DATE ? Facet.DATE : Facet.TIMESTAMP);
        },
        text -> Values.parse(text.compared(), type));
  }

  static boolean isWhole(RowValue value) {
    return value.text() == null || value.text().isWhole();
  }

  private static int longest(RowValue value) {
    return value.text() == null ? 0 : value.text().longest();
  }

  private RowValue word(RowValue value, int word) {
    Facet facet = new Facet(Facet.Kind.WORD, false, word);
    return readOnce(
        value,
        facet,
        cell -> code.load(cell.column(), new Facet(Facet.Kind.WORD, cell.cased(), word)),
        text -> facet.of(text.compared()));
  }

  private RowValue readOnce(
      RowValue value,
      Object what,
      Function<RowText.Excerpt, RowValue> ofCell,
      Function<TextValue, @Nullable Object> ofPublic) {
    if (!(value.text() instanceof RowText.Choice choice)) {
      return read(value, ofCell, ofPublic);
    }
    return readings
        .computeIfAbsent(value, fresh -> new HashMap<>())
        .computeIfAbsent(
            what,
            fresh ->
                code.choose(
                    choice.condition(),
                    readOnce(choice.yes(), what, ofCell, ofPublic),
                    readOnce(choice.no(), what, ofCell, ofPublic)));
  }

  private RowValue letter(RowText.Excerpt cell, int place) {
    RowValue letter = letterAt(cell, code.whole(place));
    return cell.window() == null
        ? letter
        : code.times(letter, code.less(code.whole(place), length(cell)));
  }

  /** Beyond the end of a stretch, it reads on in the cell. */
  private RowValue letterAt(RowText.Excerpt cell, RowValue place) {
    RowValue letter =
        code.write(new Instruction.Letter(cell.column(), cell.cased(), inCell(cell, place).line()));
    return cell.capitals() ? code.coalesce(code.find(letter, Capitals.LETTERS), letter) : letter;
  }

  private RowValue isAt(RowText.Excerpt cell, RowValue place, int character) {
    return code.equal(letterAt(cell, place), code.whole(character + 1L));
  }

  private RowValue inCell(RowText.Excerpt cell, RowValue place) {
    RowText.Window window = cell.window();
    return window == null ? place : code.plus(window.from(), place);
  }

  private void addTests(
      RowText.Excerpt cell,
      List<Integer> piece,
      IntFunction<RowValue> places,
      List<RowValue> tests) {
    for (int at = 0; at < piece.size(); at++) {
      if (piece.get(at) != TextPattern.ANY) {
        tests.add(isAt(cell, places.apply(at), piece.get(at)));
      }
    }
  }

  /** Reads digits, with perhaps a minus sign and a point. Anything else gives NULL. */
  private RowValue spellOut(RowText.Excerpt cell) {
    RowValue minus = isAt(cell, code.whole(0), '-');
    RowValue digits = code.whole(0);
    RowValue scale = code.whole(1);
    RowValue afterPoint = code.constant(false);
    int longest = Math.min(cell.longest(), NUMBER_LENGTH);
    for (int place = 0; place < longest; place++) {
      RowValue letter = letter(cell, place);
      RowValue point = code.and(code.not(afterPoint), code.equal(letter, code.whole('.' + 1)));
      RowValue skipped = code.or(point, place == 0 ? minus : code.equal(letter, code.whole(0)));
      digits =
          code.choose(
              skipped,
              digits,
              code.plus(code.times(digits, code.whole(10)), code.find(letter, DIGITS)));
      scale =
          code.choose(
              code.and(afterPoint, code.not(skipped)), code.times(scale, code.whole(10)), scale);
      afterPoint = code.or(afterPoint, point);
    }
    RowValue fits =
        code.and(
            code.less(code.plus(minus, afterPoint), length(cell)),
            code.less(length(cell), code.whole(longest + 1L)));
    RowValue size = code.over(digits, scale);
    return code.choose(fits, code.choose(minus, code.negate(size), size), code.constant(null));
  }

  /**
   * Returns what a text in lower case has, where its capitals have this character. It never has an
   * A.
   */
  private static int uncapitalised(int character) {
    if (character == TextPattern.ANY) {
      return character;
    }
    return Character.toUpperCase((char) character) == character
        ? Character.toLowerCase((char) character)
        : 'A';
  }

  private static Lookup letters(int first, int last, IntUnaryOperator answer) {
    Map<Pair, Integer> answers = new TreeMap<>();
    IntStream.rangeClosed(first, last)
        .filter(c -> answer.applyAsInt(c) != Lookup.NONE)
        .forEach(c -> answers.put(new Pair(c + 1, 0), answer.applyAsInt(c)));
    return Lookup.ofKeys(answers);
  }
}
