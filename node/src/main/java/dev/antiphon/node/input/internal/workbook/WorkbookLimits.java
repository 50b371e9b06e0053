package dev.antiphon.node.input.internal.workbook;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.source.ByteSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Measures a workbook before the XML reader, which has no limits, is let near it. */
public final class WorkbookLimits {
  public static final long MAX_UNPACKED = 512L << 20;

  /** The shared text is the one part that is held in memory. */
  static final long MAX_SHARED_TEXT = 48L << 20;

  private static final Pattern UNEVALUATED = Pattern.compile("fullCalcOnLoad=.(1|true)");

  private WorkbookLimits() {}

  /**
   * What the reader needs to know and does not find out itself.
   *
   * @param styled whether there are styles, which tell dates from numbers
   * @param unevaluated whether a program that computes no formulas wrote the workbook
   */
  record Traits(boolean styled, boolean unevaluated) {}

  /** Refuses what is too large or no workbook. */
  static Traits check(Path file, FileErrors errors) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      List<? extends ZipEntry> parts = zip.stream().toList();
      ZipEntry index =
          parts.stream()
              .filter(part -> name(part).endsWith("workbook.xml"))
              .findFirst()
              .orElse(null);
      if (index == null) {
        throw errors.inFile(
            "this zip archive is not an .xlsx workbook; unpack it, or save it as .xlsx or CSV");
      }
      long total = 0;
      for (ZipEntry part : parts) {
        total += Math.min(Math.max(part.getSize(), 0), MAX_UNPACKED + 1);
        if (total > MAX_UNPACKED) {
          throw tooLarge("the workbook", MAX_UNPACKED, errors);
        }
        if (name(part).contains("sharedstrings") && part.getSize() > MAX_SHARED_TEXT) {
          throw tooLarge("the workbook's text", MAX_SHARED_TEXT, errors);
        }
      }
      for (ZipEntry part : parts) {
        if (name(part).endsWith(".xml") || name(part).endsWith(".rels")) {
          measure(zip, part, errors);
        }
      }
      String settings = new String(zip.getInputStream(index).readNBytes(Cells.MAX_ROW), UTF_8);
      return new Traits(
          parts.stream().anyMatch(part -> name(part).endsWith("styles.xml")),
          UNEVALUATED.matcher(settings).find());
    }
  }

  public static IllegalArgumentException tooLarge(String what, long limit, FileErrors errors) {
    return errors.inFile(
        what + " is too large; the limit is " + (limit >> 20) + " MiB unpacked, so save it as CSV");
  }

  /** Holds a part to the size and checksum that it declares, and its texts to a row's limit. */
  private static void measure(ZipFile zip, ZipEntry part, FileErrors errors) throws IOException {
    byte[] buffer = new byte[ByteSource.BUFFER_BYTES];
    CRC32 checksum = new CRC32();
    long size = 0;
    long lastTag = 0;
    try (InputStream in = zip.getInputStream(part)) {
      for (int count; size <= part.getSize() && (count = in.read(buffer)) >= 0; size += count) {
        checksum.update(buffer, 0, count);
        int tag = count - 1;
        while (tag >= 0 && buffer[tag] != '<') {
          tag--;
        }
        lastTag = tag < 0 ? lastTag : size + tag;
        if (size + count - lastTag > Cells.MAX_ROW) {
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
