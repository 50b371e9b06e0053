package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;

/**
 * A growing list of longs, in pages that are each as narrow as their widest value. Reading takes
 * the same operations at every width, and gives zero beyond the end.
 */
public final class PackedLongs {
  private static final int PAGE_BITS = 8;
  static final int PAGE = 1 << PAGE_BITS;

  /** A page of {@code w} bits a value has {@code 4w} words, and two that a read may run into. */
  private static final long[] ZEROS = new long[2];

  private static final int PAGE_HEADER_BYTES = 24;

  /** The first stands for every page beyond the end. */
  private long[][] pages = {ZEROS};

  private int used = 1;
  private long size;
  private long bytes;

  public void add(long value) {
    int place = (int) (size++ & (PAGE - 1));
    if (place == 0) {
      pages = used < pages.length ? pages : Arrays.copyOf(pages, 2 * used);
      pages[used++] = ZEROS;
      bytes += PAGE_HEADER_BYTES;
    }
    long[] page = pages[used - 1];
    int needed = value == 0 ? 0 : Long.SIZE + 1 - Long.numberOfLeadingZeros(value ^ (value >> 63));
    if (needed > width(page)) {
      long[] wider = new long[4 * ((needed + 3) & ~3) + 2];
      for (int i = 0; i < place; i++) {
        write(wider, i, read(page, i));
      }
      bytes += (long) Long.BYTES * (wider.length - page.length);
      page = wider;
      pages[used - 1] = wider;
    }
    if (value != 0) {
      write(page, place, value);
    }
  }

  public long get(long index) {
    return read(page(index), index);
  }

  public long size() {
    return size;
  }

  long bytes() {
    return bytes;
  }

  /** Returns the page that holds an index. */
  long[] page(long index) {
    int page = (int) (index >>> PAGE_BITS) + 1;
    return pages[page & ((page - used) >> 31)];
  }

  static long read(long[] page, long index) {
    int width = width(page);
    int bit = ((int) index & (PAGE - 1)) * width;
    long raw = (page[bit >>> 6] >>> bit) | (page[(bit >>> 6) + 1] << 1 << ~bit);
    return raw << -width >> -width;
  }

  private static void write(long[] page, int place, long value) {
    int width = width(page);
    int bit = place * width;
    long raw = value << -width >>> -width;
    page[bit >>> 6] |= raw << bit;
    page[(bit >>> 6) + 1] |= raw >>> 1 >>> ~bit;
  }

  private static int width(long[] page) {
    return page.length >>> 2;
  }
}
