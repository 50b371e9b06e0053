package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One column in memory. A cell is a {@link PlainNumbers plain number} or one of its {@link
 * TextEntries}. How it is stored follows the cells, and so does the time of loading. How it is read
 * does not: every read decodes both forms, and masks one.
 */
public final class StoredColumn {
  /**
   * The first entries are shared by equal cells, and are few enough to stay in the cache. Each
   * later cell has its own, so those are read in order.
   */
  private static final int SHARED_ENTRIES = 1 << 14;

  private static final int LONGEST_SHARED = 128;
  private static final int SHARED_ENTRY_BYTES = 200;

  // The forms of a cell. Each has what those below it have, and a plain one adds its places.
  private static final int GAP = 0;
  private static final int TEXT = 1;
  private static final int NUMBER = 2;
  private static final int SPELLED = 3;
  private static final int PLAIN = 4;

  private static final double[] POWERS = new double[PLAIN + Pair.MAX_PLACES + 1];

  static {
    for (int form = 0; form < POWERS.length; form++) {
      POWERS[form] = Math.pow(10, Math.max(0, form - PLAIN));
    }
  }

  private record Cell(@Nullable BigDecimal number, String text) {}

  private record Entry(int form, long number) {}

  private final PackedLongs forms = new PackedLongs();

  /** A plain number's digits, or else the number of its entry. */
  private final PackedLongs digits = new PackedLongs();

  private final TextEntries entries = new TextEntries();
  private final Map<Cell, Entry> shared = new HashMap<>();

  /** Adds a cell, with the number that its reader takes it for. No text means a gap. */
  public void add(@Nullable BigDecimal number, @Nullable String text) {
    if (text == null) {
      put(GAP, 0);
    } else if (number != null && PlainNumbers.fits(number) && number.toPlainString().equals(text)) {
      addNumber(number);
    } else {
      Cell cell = new Cell(number, text);
      Entry entry = shared.get(cell);
      if (entry == null) {
        TextForms spelling = TextForms.of(text, number);
        int form = number == null ? TEXT : Facet.isSpelled(spelling.number()) ? SPELLED : NUMBER;
        entry = new Entry(form, entries.add(number, spelling));
        if (entry.number() < SHARED_ENTRIES && text.length() <= LONGEST_SHARED) {
          shared.put(cell, entry);
        }
      }
      put(entry.form(), entry.number());
    }
  }

  /** Adds a number or a gap whose text will not be read. */
  public void addNumber(@Nullable BigDecimal number) {
    if (number != null && PlainNumbers.fits(number)) {
      put(PLAIN + number.scale(), PlainNumbers.digits(number));
    } else {
      add(number, number == null ? null : "");
    }
  }

  /** Returns about how much memory it takes. */
  public long bytes() {
    return forms.bytes()
        + digits.bytes()
        + entries.bytes()
        + (long) SHARED_ENTRY_BYTES * shared.size();
  }

  /** Returns a cell's folded text, or null for a gap. It is for loading, since its time varies. */
  public @Nullable String folded(long row) {
    int form = (int) forms.get(row);
    if (form >= PLAIN) {
      return BigDecimal.valueOf(digits.get(row), form - PLAIN).toPlainString();
    }
    return form == GAP ? null : entries.folded(digits.get(row));
  }

  /** Returns a column of these rows, in this order. */
  StoredColumn reordered(int[] rows) {
    StoredColumn copy = new StoredColumn();
    for (long entry = 1; entry < Math.min(entries.size(), SHARED_ENTRIES); entry++) {
      copy.entries.copy(entries, entry);
    }
    for (int i = 0; i < rows.length && forms.size() > 0; i++) {
      int form = (int) forms.get(rows[i]);
      long value = digits.get(rows[i]);
      copy.put(
          form,
          form >= PLAIN || value < SHARED_ENTRIES ? value : copy.entries.copy(entries, value));
    }
    return copy;
  }

  /** Returns the double nearest to a cell, or NaN for a gap. {@code room} is overwritten. */
  double approximate(long row, Lanes room) {
    loadNumbers(NUMBER, row, 1, room);
    return Masks.pick(Masks.isPositive(room.known[0]), room.high[0], Double.NaN);
  }

  /** Reads rows that lie in one page. Those beyond the column's end are gaps. */
  void load(Facet facet, long first, int rows, Lanes out) {
    switch (facet.kind()) {
      case NUMBER -> loadNumbers(NUMBER, first, rows, out);
      case SPELLED -> loadNumbers(SPELLED, first, rows, out);
      case DATE -> loadDates(first, rows, out);
      case DIGEST -> loadDigests(facet.exactCase(), first, rows, out);
      case WORD -> loadWords(facet, first, rows, out);
    }
  }

  private void loadNumbers(int leastForm, long first, int rows, Lanes out) {
    long[] formPage = forms.page(first);
    long[] digitPage = digits.page(first);
    for (int i = 0; i < rows; i++) {
      long form = PackedLongs.read(formPage, first + i);
      long value = PackedLongs.read(digitPage, first + i);
      long plain = atLeast(form, PLAIN);
      Pair.setQuotient(value & plain, POWERS[(int) form], out, i);
      out.high[i] += Double.longBitsToDouble(entries.highs.get(value & ~plain));
      out.low[i] += Double.longBitsToDouble(entries.lows.get(value & ~plain));
      out.known[i] = -(int) atLeast(form, leastForm);
    }
  }

  private void loadDates(long first, int rows, Lanes out) {
    for (int i = 0; i < rows; i++) {
      long day = entries.days.get(digits.get(first + i) & ~atLeast(forms.get(first + i), PLAIN));
      out.set(i, (double) (day + Operation.FIRST_DAY - 1), 0, -(int) atLeast(day, 1));
    }
  }

  private void loadDigests(boolean exactCase, long first, int rows, Lanes out) {
    long[] formPage = forms.page(first);
    long[] digitPage = digits.page(first);
    for (int i = 0; i < rows; i++) {
      long form = PackedLongs.read(formPage, first + i);
      long value = PackedLongs.read(digitPage, first + i);
      long plain = atLeast(form, PLAIN);
      long entry = value & ~plain;
      long ofEntry = entries.digests.get(entry) ^ (exactCase ? entries.caseDigests.get(entry) : 0);
      long digest = Masks.select(plain, TextDigest.ofPlain(value, form - PLAIN), ofEntry);
      out.set(i, Pair.highBits(digest), Pair.lowBits(digest), -(int) atLeast(form, TEXT));
    }
  }

  private void loadWords(Facet facet, long first, int rows, Lanes out) {
    int start = facet.word() * Facet.WORD_LENGTH;
    for (int i = 0; i < rows; i++) {
      long form = forms.get(first + i);
      long value = digits.get(first + i);
      long plain = atLeast(form, PLAIN);
      out.set(i, 0, 0, -(int) atLeast(form, TEXT));
      for (int at = start; at < start + Facet.WORD_LENGTH; at++) {
        long ofNumber = PlainNumbers.letter(value, (form - PLAIN) & plain, at);
        long ofEntry = entries.letter(value & ~plain, facet.exactCase(), at);
        Facet.addLetter(at, Masks.select(plain, ofNumber, ofEntry), out, i);
      }
    }
  }

  private static long atLeast(long small, int least) {
    return (least - 1 - small) >> 63;
  }

  private void put(int form, long value) {
    forms.add(form);
    digits.add(value);
  }
}
