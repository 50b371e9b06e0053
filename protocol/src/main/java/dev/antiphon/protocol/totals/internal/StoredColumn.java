package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.internal.IsoDates;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One column in memory. How a cell is stored follows what it holds, and so does the time of
 * loading. How it is read does not: every read decodes every form, and the unused ones give zero.
 *
 * <p>A cell's number is its digits over a power of ten, plus a {@link Pair} for the rare one that
 * does not {@link PlainNumbers#fits fit} those. Its text is one of the {@link TextEntries}, unless
 * it is just that number written plainly.
 */
public final class StoredColumn {
  /**
   * The first entries are shared by equal cells, and are few enough to stay in the cache. Each
   * later cell has its own, so those are read in order.
   */
  private static final int SHARED_ENTRIES = 1 << 14;

  private static final Pattern CODE = Pattern.compile("-?0[0-9]{1,22}");
  private static final int LONGEST_SHARED = 128;
  private static final int SHARED_ENTRY_BYTES = 200;

  // The kinds of cell, each of which has what those below it have. A form adds the decimal places.
  private static final int GAP = 0;
  private static final int TEXT = 1;
  private static final int NUMBER = 2;
  private static final int SPELLED = 3;
  private static final int KIND_BITS = 2;

  private static final int FORMS = 128;

  // For each form its power of ten, negated if it has no such number.
  private static final double[] OF_NUMBERS = divisors(NUMBER);
  private static final double[] OF_SPELLED = divisors(SPELLED);

  /** Reads a place in a text. */
  private static final Grid PLACES = Grid.index(0, 1 << 30);

  /** The text of one cell at a time, whether it is an entry or a plain number. */
  private final class CellText {
    private final boolean exactCase;
    private long isEntry;
    private long start;
    private long entryLength;
    private long number;
    private long places;

    CellText(boolean exactCase) {
      this.exactCase = exactCase;
    }

    /** Returns 0 for a gap, and otherwise 1. */
    double turnTo(long row) {
      long form = forms.get(row);
      long entry = entryNumbers.get(row);
      isEntry = -entry >> 63;
      start = entries.start(entry, exactCase);
      entryLength = entries.length(entry, exactCase);
      number = digits.get(row);
      places = form >> KIND_BITS;
      return hasText(form);
    }

    long length() {
      return Masks.select(isEntry, entryLength, PlainNumbers.length(number, places));
    }

    long letter(int at) {
      return Masks.select(isEntry, ofEntry(at), PlainNumbers.letter(number, places, at));
    }

    long ofEntry(int at) {
      return entries.letter(start, entryLength, at);
    }
  }

  private record Written(@Nullable BigDecimal number, String text) {}

  private record Cell(int form, long digits, Pair rest, long entry) {}

  private final PackedLongs forms = new PackedLongs();
  private final PackedLongs digits = new PackedLongs();
  private final RareDoubles restHighs = new RareDoubles();
  private final RareDoubles restLows = new RareDoubles();
  private final PackedLongs entryNumbers = new PackedLongs();
  private final TextEntries entries = new TextEntries();
  private final Map<Written, Cell> shared = new HashMap<>();

  /** Adds a cell, with the number that its reader takes it for. No text means a gap. */
  public void add(@Nullable BigDecimal number, @Nullable String text) {
    if (text == null) {
      put(GAP, 0, 0, 0, 0);
    } else if (number != null && PlainNumbers.fits(number) && number.toPlainString().equals(text)) {
      addNumber(number);
    } else {
      Written written = new Written(number, text);
      Cell cell = shared.get(written);
      if (cell == null) {
        TextForms spelling = TextForms.of(text, number);
        int kind = Facet.isSpelled(spelling.number()) ? SPELLED : NUMBER;
        // A code such as 007 equals no number, but can be cast to one.
        BigDecimal value =
            number == null && CODE.matcher(spelling.folded()).matches()
                ? new BigDecimal(spelling.folded())
                : number;
        cell =
            value == null
                ? new Cell(TEXT, 0, Pair.ZERO, entries.add(spelling))
                : cell(kind, value, entries.add(spelling));
        if (cell.entry() < SHARED_ENTRIES && text.length() <= LONGEST_SHARED) {
          shared.put(written, cell);
        }
      }
      put(cell);
    }
  }

  /** Adds a number or a gap whose text is plain, or will not be read. */
  public void addNumber(@Nullable BigDecimal number) {
    if (number == null) {
      put(GAP, 0, 0, 0, 0);
    } else if (PlainNumbers.fits(number)) {
      put(SPELLED + (number.scale() << KIND_BITS), PlainNumbers.digits(number), 0, 0, 0);
    } else {
      put(cell(NUMBER, number, 0));
    }
  }

  /** Returns about how much memory it takes. */
  public long bytes() {
    return forms.bytes()
        + digits.bytes()
        + restHighs.bytes()
        + restLows.bytes()
        + entryNumbers.bytes()
        + entries.bytes()
        + (long) SHARED_ENTRY_BYTES * shared.size();
  }

  /** Returns a cell's folded text, or null for a gap. It is for loading, since its time varies. */
  public @Nullable String folded(long row) {
    int form = (int) forms.get(row);
    if (entryNumbers.get(row) != 0) {
      return entries.folded(entryNumbers.get(row));
    }
    return form == GAP
        ? null
        : BigDecimal.valueOf(digits.get(row), form >> KIND_BITS).toPlainString();
  }

  /** Returns a column of these rows, in this order. One with no cells stays so. */
  StoredColumn reordered(int[] rows) {
    StoredColumn copy = new StoredColumn();
    for (long entry = 1; entry < Math.min(entries.size(), SHARED_ENTRIES); entry++) {
      copy.entries.copy(entries, entry);
    }
    if (forms.size() > 0) {
      copy.forms.addAll(forms, rows);
      copy.digits.addAll(digits, rows);
      for (int i = 0; i < rows.length; i++) {
        int row = rows[i];
        copy.restHighs.set(i, restHighs.get(row));
        copy.restLows.set(i, restLows.get(row));
        long entry = entries.size() == 1 ? 0 : entryNumbers.get(row);
        copy.entryNumbers.add(entry < SHARED_ENTRIES ? entry : copy.entries.copy(entries, entry));
      }
    }
    return copy;
  }

  /** Returns the double nearest to a cell, or NaN for a gap. {@code room} is overwritten. */
  double approximate(long row, Lanes room) {
    loadNumbers(OF_NUMBERS, row, 1, room);
    return Masks.pick(Masks.isPositive(room.known[0]), room.high[0], Double.NaN);
  }

  /** Reads rows that lie in one page. Those beyond the column's end are gaps. */
  void load(Facet facet, long first, int rows, Lanes out) {
    switch (facet.kind()) {
      case NUMBER -> loadNumbers(OF_NUMBERS, first, rows, out);
      case SPELLED -> loadNumbers(OF_SPELLED, first, rows, out);
      case DATE -> loadDates(first, rows, out);
      case TIMESTAMP -> loadTimestamps(first, rows, out);
      case DIGEST -> loadDigests(facet.exactCase(), first, rows, out);
      case WORD -> loadWords(facet, first, rows, out);
      case LENGTH -> loadLengths(facet.exactCase(), first, rows, out);
    }
  }

  private void loadNumbers(double[] divisors, long first, int rows, Lanes out) {
    byte[] formPage = forms.page(first);
    byte[] digitPage = digits.page(first);
    for (int i = 0; i < rows; i++) {
      int form = (int) PackedLongs.read(formPage, (int) first + i);
      Pair.setWhole(PackedLongs.read(digitPage, (int) first + i), out, i);
      // It holds the divisors first.
      out.known[i] = divisors[form & (FORMS - 1)];
    }
    Pair.divide(out, out.known, rows);
    restHighs.addTo(out.high, first, rows);
    restLows.addTo(out.low, first, rows);
    for (int i = 0; i < rows; i++) {
      out.known[i] = Masks.positive(out.known[i]);
    }
  }

  private void loadDates(long first, int rows, Lanes out) {
    for (int i = 0; i < rows; i++) {
      long day = entries.days.get(entryNumbers.get(first + i));
      out.set(i, (double) (day + Operation.FIRST_DAY - 1), 0, (double) (-day >>> 63));
    }
  }

  private void loadTimestamps(long first, int rows, Lanes out) {
    for (int i = 0; i < rows; i++) {
      long entry = entryNumbers.get(first + i);
      long time = entries.times.get(entry);
      Pair.setWhole(
          (entries.days.get(entry) + Operation.FIRST_DAY - 2) * IsoDates.DAY + time, out, i);
      out.known[i] = (double) (-time >>> 63);
    }
  }

  private void loadDigests(boolean exactCase, long first, int rows, Lanes out) {
    PackedLongs digests = exactCase ? entries.casedDigests : entries.digests;
    byte[] formPage = forms.page(first);
    byte[] digitPage = digits.page(first);
    byte[] entryPage = entryNumbers.page(first);
    for (int i = 0; i < rows; i++) {
      long form = PackedLongs.read(formPage, (int) first + i);
      long entry = PackedLongs.read(entryPage, (int) first + i);
      long plain =
          TextDigest.ofPlain(PackedLongs.read(digitPage, (int) first + i), form >> KIND_BITS);
      // Entry 0 has a digest of 0.
      long digest = digests.get(entry) | (plain & ((entry - 1) >> 63));
      out.set(i, Pair.highBits(digest), Pair.lowBits(digest), hasText(form));
    }
  }

  private void loadWords(Facet facet, long first, int rows, Lanes out) {
    int start = facet.word() * Facet.WORD_LENGTH;
    CellText text = new CellText(facet.exactCase());
    for (int i = 0; i < rows; i++) {
      out.set(i, 0, 0, text.turnTo(first + i));
      for (int at = start; at < start + Facet.WORD_LENGTH; at++) {
        Facet.addLetter(at, text.letter(at), out, i);
      }
    }
  }

  private void loadLengths(boolean exactCase, long first, int rows, Lanes out) {
    CellText text = new CellText(exactCase);
    for (int i = 0; i < rows; i++) {
      double known = text.turnTo(first + i);
      out.set(i, (double) text.length(), 0, known);
    }
  }

  void loadLetters(Instruction.Letter letter, long first, RowBlock block, Lanes out) {
    CellText text = new CellText(letter.exactCase());
    Lanes places = block.values[letter.place()];
    for (int i = 0; i < block.rows; i++) {
      double known = text.turnTo(first + i);
      out.set(i, (double) text.letter((int) PLACES.at(places, i)), 0, known);
    }
  }

  /** Takes the pattern's number of steps in every row, however short its text is. */
  void search(Instruction.Search search, long first, RowBlock block, Lanes out) {
    CellText text = new CellText(search.exactCase());
    TextPattern pattern = search.pattern();
    for (int i = 0; i < block.rows; i++) {
      double known = text.turnTo(first + i);
      int from = (int) PLACES.at(block.values[search.from()], i);
      long count = PLACES.at(block.values[search.count()], i);
      long state = TextPattern.START;
      for (int step = 0; step < pattern.steps(); step++) {
        long letter =
            step < PlainNumbers.MAX_LENGTH ? text.letter(from + step) : text.ofEntry(from + step);
        state = pattern.next(state, letter & ((step - count) >> 63));
      }
      out.set(i, (double) pattern.isFound(state), 0, known);
    }
  }

  private static double hasText(long form) {
    return Masks.pick(-form >> 63, 1, 0);
  }

  private static double[] divisors(int leastKind) {
    double[] divisors = new double[FORMS];
    for (int form = 0; form < FORMS; form++) {
      divisors[form] = ((form & SPELLED) < leastKind ? -1 : 1) * Math.pow(10, form >> KIND_BITS);
    }
    return divisors;
  }

  private static Cell cell(int kind, BigDecimal number, long entry) {
    BigDecimal bare = Pair.bare(number);
    return PlainNumbers.fits(bare)
        ? new Cell(kind + (bare.scale() << KIND_BITS), PlainNumbers.digits(bare), Pair.ZERO, entry)
        : new Cell(kind, 0, Pair.of(bare), entry);
  }

  private void put(Cell cell) {
    put(cell.form(), cell.digits(), cell.rest().high(), cell.rest().low(), cell.entry());
  }

  private void put(int form, long value, double restHigh, double restLow, long entry) {
    restHighs.set(forms.size(), restHigh);
    restLows.set(forms.size(), restLow);
    forms.add(form);
    digits.add(value);
    entryNumbers.add(entry);
  }
}
