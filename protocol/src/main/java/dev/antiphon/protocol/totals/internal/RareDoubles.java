package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;

/**
 * A list of doubles that are nearly all zero. Its pages of zeros are one page, and read like any.
 */
final class RareDoubles {
  private static final double[] ZEROS = new double[PackedLongs.PAGE];

  /** The first stands for every page beyond the end. */
  private double[][] pages = {ZEROS};

  private long bytes;

  void set(long index, double value) {
    if (value == 0) {
      return;
    }
    int page = (int) (index / PackedLongs.PAGE) + 1;
    int known = pages.length;
    if (page >= known) {
      pages = Arrays.copyOf(pages, 2 * page);
      Arrays.fill(pages, known, pages.length, ZEROS);
    }
    if (pages[page] == ZEROS) {
      pages[page] = ZEROS.clone();
      bytes += (long) Double.BYTES * ZEROS.length;
    }
    pages[page][(int) (index % PackedLongs.PAGE)] = value;
  }

  double get(long index) {
    return page(index)[(int) (index % PackedLongs.PAGE)];
  }

  long bytes() {
    return bytes;
  }

  /** Adds values that lie in one page. */
  void addTo(double[] sums, long first, int count) {
    double[] page = page(first);
    int start = (int) (first % PackedLongs.PAGE);
    for (int i = 0; i < count; i++) {
      sums[i] += page[start + i];
    }
  }

  private double[] page(long index) {
    int page = (int) (index / PackedLongs.PAGE) + 1;
    return pages[page & ((page - pages.length) >> 31)];
  }
}
