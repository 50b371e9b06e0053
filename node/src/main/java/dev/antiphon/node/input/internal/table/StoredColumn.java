package dev.antiphon.node.input.internal.table;

import dev.antiphon.node.input.Table;
import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One column of a {@link Table}, packed into bytes. The first distinct cells go in a dictionary and
 * cost a byte or two each time; the rest are written out, a plain number without its text. A cell
 * comes back the same either way, since which way it goes depends on the rows above it.
 */
public final class StoredColumn {
  private static final int BLOCK_BITS = 14;
  private static final int BLOCK = 1 << BLOCK_BITS;
  private static final int DICTIONARY_SIZE = 1024;
  private static final int DICTIONARY_TEXT = 64;
  private static final long ENTRY_BYTES = 200;

  // Each cell starts with a code: a sum of these flags, or FIRST_ENTRY plus a dictionary position.
  private static final int TEXT = 1;
  private static final int SMALL_NUMBER = 2;
  private static final int LARGE_NUMBER = 4;
  private static final int FOLDED = 8;
  private static final int CASED = 16;
  private static final int CODE = 32;
  private static final int FIRST_ENTRY = 64;

  /**
   * A stored cell.
   *
   * @param number the number that it spells, if any
   * @param text as it was written, or null if that is the number's {@code toString}
   * @param stored the forms of that text, if there is any
   */
  public record Cell(
      @Nullable BigDecimal number, @Nullable String text, @Nullable TextForms stored) {
    private static Cell of(@Nullable BigDecimal number, @Nullable String text) {
      return text == null || (number != null && number.toString().equals(text))
          ? new Cell(number, null, null)
          : new Cell(number, text, TextForms.of(text, number));
    }

    public @Nullable String written() {
      return text == null && number != null ? number.toString() : text;
    }

    /** Returns the forms of what was written, without normalising anything. */
    public @Nullable TextForms forms() {
      return stored == null && number != null
          ? new TextForms(number.toString().replace('E', 'e'), number.toString(), number)
          : stored;
    }
  }

  private record Key(@Nullable BigDecimal number, @Nullable String text) {}

  private final List<byte[]> blocks = new ArrayList<>();
  private final List<Cell> dictionary = new ArrayList<>();
  private final Map<Key, Integer> codes = new HashMap<>();
  private long size;

  public void add(@Nullable BigDecimal number, @Nullable String text) {
    Key key = new Key(number, text);
    Integer code = codes.get(key);
    if (code == null
        && dictionary.size() < DICTIONARY_SIZE
        && (text == null || text.length() <= DICTIONARY_TEXT)) {
      code = FIRST_ENTRY + dictionary.size();
      dictionary.add(Cell.of(number, text));
      codes.put(key, code);
    }
    if (code != null) {
      putVarint(code);
    } else {
      spellOut(Cell.of(number, text));
    }
  }

  /** Returns about how much memory the column takes. */
  public long bytes() {
    return size + ENTRY_BYTES * dictionary.size();
  }

  public Cursor cursor() {
    return new Cursor();
  }

  private void spellOut(Cell cell) {
    BigDecimal number = cell.number();
    String text = cell.text();
    TextForms forms = cell.stored();
    String cased = forms == null || forms.cased().equals(text) ? null : forms.cased();
    String fold = forms == null || forms.folded().equals(forms.cased()) ? null : forms.folded();
    boolean code = forms != null && forms.number() == null;
    int kind = number == null ? 0 : number.precision() <= 18 ? SMALL_NUMBER : LARGE_NUMBER;
    putVarint(
        kind
            + (text == null ? 0 : TEXT)
            + (fold == null ? 0 : FOLDED)
            + (cased == null ? 0 : CASED)
            + (code ? CODE : 0));
    if (number != null) {
      putSigned(number.scale());
      if (kind == SMALL_NUMBER) {
        putSigned(number.unscaledValue().longValueExact());
      } else {
        putBytes(number.unscaledValue().toByteArray());
      }
    }
    if (text != null) {
      putText(text);
    }
    if (cased != null) {
      putText(cased);
    }
    if (fold != null) {
      putText(fold);
    }
  }

  /** Writes each char as a number, since a charset would replace a lone surrogate. */
  private void putText(String text) {
    putVarint(text.length());
    for (int i = 0; i < text.length(); i++) {
      putVarint(text.charAt(i));
    }
  }

  private void putBytes(byte[] bytes) {
    putVarint(bytes.length);
    for (byte b : bytes) {
      put(b);
    }
  }

  private void putSigned(long value) {
    putVarint((value << 1) ^ (value >> 63));
  }

  private void putVarint(long value) {
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      put((byte) (rest | 0x80));
    }
    put((byte) rest);
  }

  private void put(byte b) {
    int offset = (int) (size++ & (BLOCK - 1));
    if (offset == 0) {
      blocks.add(new byte[BLOCK]);
    }
    blocks.get(blocks.size() - 1)[offset] = b;
  }

  /** One pass over the cells. Any number of cursors may run at once. */
  public final class Cursor {
    private long position;

    public Cell next() {
      int code = (int) varint();
      if (code >= FIRST_ENTRY) {
        return dictionary.get(code - FIRST_ENTRY);
      }
      BigDecimal number = null;
      if ((code & (SMALL_NUMBER | LARGE_NUMBER)) != 0) {
        int scale = (int) signed();
        number =
            (code & SMALL_NUMBER) != 0
                ? BigDecimal.valueOf(signed(), scale)
                : new BigDecimal(new BigInteger(takeBytes()), scale);
      }
      if ((code & TEXT) == 0) {
        return new Cell(number, null, null);
      }
      String text = takeText();
      String cased = (code & CASED) == 0 ? text : takeText();
      String folded = (code & FOLDED) == 0 ? cased : takeText();
      return new Cell(
          number, text, new TextForms(folded, cased, (code & CODE) == 0 ? number : null));
    }

    private String takeText() {
      char[] chars = new char[(int) varint()];
      for (int i = 0; i < chars.length; i++) {
        chars[i] = (char) varint();
      }
      return new String(chars);
    }

    private byte[] takeBytes() {
      byte[] bytes = new byte[(int) varint()];
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = take();
      }
      return bytes;
    }

    private long signed() {
      long value = varint();
      return (value >>> 1) ^ -(value & 1);
    }

    private long varint() {
      long value = 0;
      for (int shift = 0; ; shift += 7) {
        byte b = take();
        value |= (b & 0x7fL) << shift;
        if (b >= 0) {
          return value;
        }
      }
    }

    private byte take() {
      byte b = blocks.get((int) (position >>> BLOCK_BITS))[(int) (position & (BLOCK - 1))];
      position++;
      return b;
    }
  }
}
