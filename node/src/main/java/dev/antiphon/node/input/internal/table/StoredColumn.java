package dev.antiphon.node.input.internal.table;

import dev.antiphon.node.input.Table;
import dev.antiphon.protocol.query.Column;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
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
  private static final int FIRST_ENTRY = 16;

  /**
   * A stored cell.
   *
   * @param number its value, in a number column
   * @param text as it was written, or null if that is the number's {@code toString}
   * @param fold the folded text, or null if folding leaves it as it is
   */
  public record Cell(@Nullable BigDecimal number, @Nullable String text, @Nullable String fold) {
    private static Cell of(@Nullable BigDecimal number, @Nullable String text) {
      if (text == null || (number != null && number.toString().equals(text))) {
        return new Cell(number, null, null);
      }
      String folded = Column.fold(text);
      return new Cell(number, text, folded.equals(text) ? null : folded);
    }

    public @Nullable String written() {
      return text == null && number != null ? number.toString() : text;
    }

    /** Returns {@link Column#fold} of what was written, without normalising anything. */
    public @Nullable String folded() {
      if (text == null) {
        return number == null ? null : number.toString().toLowerCase(Locale.ROOT);
      }
      return fold == null ? text : fold;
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
    String fold = cell.fold();
    int kind = number == null ? 0 : number.precision() <= 18 ? SMALL_NUMBER : LARGE_NUMBER;
    putVarint(kind + (text == null ? 0 : TEXT) + (fold == null ? 0 : FOLDED));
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
      String text = (code & TEXT) == 0 ? null : takeText();
      return new Cell(number, text, (code & FOLDED) == 0 ? null : takeText());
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
