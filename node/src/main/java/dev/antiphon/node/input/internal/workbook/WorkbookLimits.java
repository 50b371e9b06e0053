package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.source.ByteSource;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Keeps a workbook from filling the heap, since the XML reader has no limits of its own. */
final class WorkbookLimits {
  private static final long MAX_UNPACKED = 512L << 20;

  /** The shared text is the one part that is held in memory. */
  static final long MAX_SHARED_TEXT = 48L << 20;

  private static final int MAX_DEPTH = 100;
  private static final int MAX_NAME_CHARS = 1 << 17;

  /** The most sheets, formats of numbers, or references from one part to others. */
  private static final int MAX_LISTED = 1 << 17;

  private static final Set<String> LISTED = Set.of("sheet", "numFmt", "Relationship");

  private WorkbookLimits() {}

  /** The bytes of one part, of which the XML reader gets only so many for one token. */
  static final class Part extends FilterInputStream {
    private final FileErrors errors;
    private final Set<String> names = new HashSet<>();
    private long nameChars;
    private long tokenBytes;
    private int listed;

    Part(InputStream in, FileErrors errors) {
      super(in);
      this.errors = errors;
    }

    void startToken() {
      tokenBytes = 0;
    }

    @Override
    public int read(byte[] to, int offset, int length) throws IOException {
      if (tokenBytes > Cells.MAX_ROW) {
        throw errors.inFile(
            "a cell is too large, or another piece of the workbook is; the limit is "
                + Cells.MAX_CELL
                + " characters");
      }
      int count = super.read(to, offset, length);
      tokenBytes += count;
      return count;
    }

    void checkElement(XMLStreamReader xml, int depth) {
      if (depth > MAX_DEPTH) {
        throw unusual("is nested more than " + MAX_DEPTH + " deep");
      }
      String name = xml.getLocalName();
      if (LISTED.contains(name) && ++listed > MAX_LISTED) {
        throw unusual("lists too many sheets, links or formats");
      }
      checkName(xml.getPrefix(), name);
      for (int i = 0; i < xml.getAttributeCount(); i++) {
        checkName(xml.getAttributePrefix(i), xml.getAttributeLocalName(i));
      }
      for (int i = 0; i < xml.getNamespaceCount(); i++) {
        checkName(xml.getNamespacePrefix(i), xml.getNamespaceURI(i));
      }
    }

    /** The reader remembers every name that it has seen. */
    void checkName(@Nullable String prefix, String name) {
      String whole = prefix == null || prefix.isEmpty() ? name : prefix + ":" + name;
      if (names.add(whole)) {
        nameChars += whole.length();
        if (nameChars > MAX_NAME_CHARS) {
          throw unusual("has too many kinds of tag");
        }
      }
    }

    private IllegalArgumentException unusual(String problem) {
      return errors.inFile(
          "the workbook " + problem + "; open it and save it again, or save it as CSV");
    }
  }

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
      measure(zip, part);
    }
  }

  static IllegalArgumentException tooLarge(String what, long limit, FileErrors errors) {
    return errors.inFile(
        what + " is too large; the limit is " + (limit >> 20) + " MiB unpacked, so save it as CSV");
  }

  /** Holds a part to the size and checksum that it declares. */
  private static void measure(ZipFile zip, ZipEntry part) throws IOException {
    byte[] buffer = new byte[ByteSource.BUFFER_BYTES];
    CRC32 checksum = new CRC32();
    long size = 0;

    try (InputStream in = zip.getInputStream(part)) {
      for (int count; size <= part.getSize() && (count = in.read(buffer)) >= 0; size += count) {
        checksum.update(buffer, 0, count);
      }
    }
    if (size != part.getSize() || checksum.getValue() != part.getCrc()) {
      throw new ZipException();
    }
  }
}
