package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.source.ByteSource;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Measures a workbook before the XML reader, which has no limits, is let near it. */
final class WorkbookLimits {
  private static final long MAX_UNPACKED = 512L << 20;

  /** The shared text is the one part that is held in memory. */
  static final long MAX_SHARED_TEXT = 48L << 20;

  private WorkbookLimits() {}

  /** Refuses what is too large, or is not what the archive's directory says. */
  static void check(ZipFile zip, FileErrors errors) throws IOException {
    List<? extends ZipEntry> parts = zip.stream().toList();
    long total = 0;
    for (ZipEntry part : parts) {
      total += Math.min(Math.max(part.getSize(), 0), MAX_UNPACKED + 1);
      if (total > MAX_UNPACKED) {
        throw tooLarge("the workbook", MAX_UNPACKED, errors);
      }
    }
    for (ZipEntry part : parts) {
      measure(zip, part, errors);
    }
  }

  static IllegalArgumentException tooLarge(String what, long limit, FileErrors errors) {
    return errors.inFile(
        what + " is too large; the limit is " + (limit >> 20) + " MiB unpacked, so save it as CSV");
  }

  /** Holds a part to the size and checksum that it declares, and its texts to a row's limit. */
  private static void measure(ZipFile zip, ZipEntry part, FileErrors errors) throws IOException {
    byte[] buffer = new byte[ByteSource.BUFFER_BYTES];
    CRC32 checksum = new CRC32();
    long size = 0;
    long lastTag = 0;
    boolean isXml = name(part).endsWith(".xml") || name(part).endsWith(".rels");
    try (InputStream in = zip.getInputStream(part)) {
      for (int count; size <= part.getSize() && (count = in.read(buffer)) >= 0; size += count) {
        checksum.update(buffer, 0, count);
        int tag = count - 1;
        while (tag >= 0 && buffer[tag] != '<') {
          tag--;
        }
        lastTag = tag < 0 ? lastTag : size + tag;
        if (isXml && size + count - lastTag > Cells.MAX_ROW) {
          throw errors.inFile(
              "a cell is too large; the limit is " + Cells.MAX_CELL + " characters");
        }
      }
    }
    if (size != part.getSize() || checksum.getValue() != part.getCrc()) {
      throw new ZipException();
    }
  }

  private static String name(ZipEntry part) {
    return part.getName().toLowerCase(Locale.ROOT);
  }
}
