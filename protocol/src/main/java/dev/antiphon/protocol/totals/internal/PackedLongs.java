package dev.antiphon.protocol.totals.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A growing list of longs, in pages that each have as few bytes a value as their widest needs.
 * Reading takes the same operations at every width, and gives zero beyond the end.
 */
public final class PackedLongs {
  private static final int PAGE_BITS = 8;
  static final int PAGE = 1 << PAGE_BITS;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** A page ends with room for a whole word, since every read takes one. */
  private static final byte[] ZEROS = new byte[Long.BYTES];

  private static final int PAGE_HEADER_BYTES = 24;

  /** The first stands for every page beyond the end. */
  private byte[][] pages = {ZEROS};

  private int used = 1;
  private long size;
  private long bytes;

  public void add(long value) {
    int place = (int) (size++ & (PAGE - 1));
    if (place == 0) {
      pages = used < pages.length ? pages : Arrays.copyOf(pages, 2 * used);
      pages[used++] = ZEROS;
      bytes += Long.BYTES;
    }
    if (value == 0) {
      return;
    }
    byte[] page = pages[used - 1];
    int needed = 1 + (Long.SIZE - Long.numberOfLeadingZeros(value ^ (value >> 63))) / Byte.SIZE;
    if (needed > width(page)) {
      byte[] wider = new byte[needed * PAGE + Long.BYTES];
      for (int i = 0; i < place; i++) {
        write(wider, i, read(page, i));
      }
      bytes += wider.length - (page == ZEROS ? -PAGE_HEADER_BYTES : page.length);
      page = wider;
      pages[used - 1] = wider;
    }
    write(page, place, value);
  }

  /** Adds these values of another list. */
  void addAll(PackedLongs from, int[] indices) {
    // A list with no page of its own is all zeros.
    boolean zeros = from.bytes == Long.BYTES * (from.used - 1L);
    for (int index : indices) {
      add(zeros ? 0 : from.get(index));
    }
  }

  public long get(long index) {
    return read(page(index), (int) index);
  }

  public long size() {
    return size;
  }

  long bytes() {
    return bytes;
  }

  /** Returns the page that holds an index. */
  byte[] page(long index) {
    int page = (int) (index >>> PAGE_BITS) + 1;
    return pages[page & ((page - used) >> 31)];
  }

  /** Only the lowest bits of the index count. */
  static long read(byte[] page, int index) {
    int spare = -Byte.SIZE * width(page);
    return (long) WORDS.get(page, (index & (PAGE - 1)) * width(page)) << spare >> spare;
  }

  private static void write(byte[] page, int place, long value) {
    int spare = -Byte.SIZE * width(page);
    WORDS.set(page, place * width(page), value << spare >>> spare);
  }

  private static int width(byte[] page) {
    return page.length >>> PAGE_BITS;
  }
}
