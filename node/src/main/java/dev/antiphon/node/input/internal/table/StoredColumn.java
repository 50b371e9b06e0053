package dev.antiphon.node.input.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.input.Table;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One column of a {@link Table}, packed into bytes. The first distinct cells go in a dictionary and
 * cost a byte or two each time; the rest are written out, a plain number without its text.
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
  private static final int FIRST_ENTRY = 8;

  /** A cell's two faces. A number with no text was written as its {@code toString}. */
  public record Cell(@Nullable BigDecimal number, @Nullable String text) {
    public @Nullable String written() {
      return text == null && number != null ? number.toString() : text;
    }
  }

  private final List<byte[]> blocks = new ArrayList<>();
  private final List<Cell> dictionary = new ArrayList<>();
  private final Map<Cell, Integer> codes = new HashMap<>();
  private long size;

  public void add(@Nullable BigDecimal number, @Nullable String text) {
    Cell cell = new Cell(number, text);
    Integer code = codes.get(cell);
    if (code == null
        && dictionary.size() < DICTIONARY_SIZE
        && (text == null || text.length() <= DICTIONARY_TEXT)) {
      code = FIRST_ENTRY + dictionary.size();
      dictionary.add(cell);
      codes.put(cell, code);
    }
    if (code != null) {
      putVarint(code);
    } else {
      spellOut(number, number != null && number.toString().equals(text) ? null : text);
    }
  }

  /** Returns about how much memory the column takes. */
  public long bytes() {
    return size + ENTRY_BYTES * dictionary.size();
  }

  public Cursor cursor() {
    return new Cursor();
  }

  private void spellOut(@Nullable BigDecimal number, @Nullable String text) {
    int kind = number == null ? 0 : number.precision() <= 18 ? SMALL_NUMBER : LARGE_NUMBER;
    putVarint(kind + (text == null ? 0 : TEXT));
    if (number != null) {
      putSigned(number.scale());
      if (kind == SMALL_NUMBER) {
        putSigned(number.unscaledValue().longValueExact());
      } else {
        putBytes(number.unscaledValue().toByteArray());
      }
    }
    if (text != null) {
      putBytes(text.getBytes(UTF_8));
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
      if (code >= SMALL_NUMBER) {
        int scale = (int) signed();
        number =
            code < LARGE_NUMBER
                ? BigDecimal.valueOf(signed(), scale)
                : new BigDecimal(new BigInteger(takeBytes()), scale);
      }
      return new Cell(number, (code & TEXT) == 0 ? null : new String(takeBytes(), UTF_8));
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
