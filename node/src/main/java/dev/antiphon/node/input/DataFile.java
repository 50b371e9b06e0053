package dev.antiphon.node.input;

import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.RowReader;
import dev.antiphon.node.input.internal.rows.Sheet;
import dev.antiphon.node.input.internal.source.ByteSource;
import dev.antiphon.node.input.internal.text.CsvSheet;
import dev.antiphon.node.input.internal.workbook.WorkbookLimits;
import dev.antiphon.node.input.internal.workbook.WorkbookSheet;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.ZipException;

/**
 * A table in a file: delimited text or an .xlsx workbook, gzipped or not, told apart by content.
 *
 * <p>A cell's value depends only on that cell, on the file down to its header, and on the {@link
 * FileSettings}, so replacing one row changes no other. Whatever cannot be read with certainty is
 * an {@link IllegalArgumentException} that names the place and the setting that settles it.
 */
public final class DataFile {
  private final ByteSource source;
  private final FileErrors errors;

  private final boolean mayBeEmpty;

  private DataFile(ByteSource source, String name, FileSettings settings) {
    this(source, new FileErrors(name, settings.declared()), false);
  }

  private DataFile(ByteSource source, FileErrors errors, boolean mayBeEmpty) {
    this.source = source;
    this.errors = errors;
    this.mayBeEmpty = mayBeEmpty;
  }

  /**
   * Returns the same file, in which having no rows is no error. Where row counts are secret, it
   * must not be one.
   */
  public DataFile allowingNoRows() {
    return new DataFile(source, errors, true);
  }

  /** Returns the file at a path, or standard input for {@code -}. Nothing is read yet. */
  public static DataFile of(Path path, FileSettings settings) {
    return path.toString().equals("-")
        ? of(System.in, "standard input", settings)
        : new DataFile(ByteSource.of(path), path.toString(), settings);
  }

  /** Returns a stream as a file, whose rows can be read once. The caller closes the stream. */
  public static DataFile of(InputStream in, String name, FileSettings settings) {
    return new DataFile(new ByteSource.Pipe(() -> in), name, settings);
  }

  /**
   * Returns the names of the columns. With no column to look for, the header is the line that looks
   * most like one, unless it is declared.
   */
  public List<String> header() {
    return open(List.of(), sheet -> sheet.header().filled());
  }

  /**
   * Streams every data row to {@code action}, which must not keep the row.
   *
   * @param columns the columns to read; the header is the first line that names them all
   * @throws IllegalArgumentException if the file cannot be read, has no rows, or has a cell that
   *     does not fit its column
   */
  public void read(List<Column> columns, Consumer<Row> action) {
    scan(columns, action);
  }

  /** Reads as {@link #read} does, and returns the number of rows. */
  long scan(List<Column> columns, Consumer<? super RowReader> action) {
    return scan(columns, action, warning -> {});
  }

  long scan(List<Column> columns, Consumer<? super RowReader> action, Consumer<String> warnings) {
    return open(
        columns,
        sheet -> {
          RowReader reader = new RowReader(sheet, columns);
          long rows = 0;
          for (; reader.next(); rows++) {
            action.accept(reader);
          }
          if (rows == 0 && !mayBeEmpty) {
            throw sheet
                .errors()
                .inFile("there are no rows below the header on line " + sheet.header().number());
          }
          reader.warning().ifPresent(warnings);
          return rows;
        });
  }

  FileErrors errors() {
    return errors;
  }

  private <T> T open(List<Column> wanted, Use<T> use) {
    try (InputStream in = source.unpacked()) {
      if (ByteSource.startsWith(in, 0xd0, 0xcf, 0x11, 0xe0)) {
        throw errors.inFile(
            "this is an .xls workbook or has a password; save it as plain .xlsx or CSV");
      }
      return ByteSource.startsWith(in, 'P', 'K', 3, 4)
          ? openWorkbook(in, wanted, use)
          : use.of(new CsvSheet(in, wanted, errors));
    } catch (NoSuchFileException e) {
      throw errors.inFile("there is no such file");
    } catch (AccessDeniedException e) {
      throw errors.inFile("permission to read it is denied");
    } catch (ZipException | EOFException e) {
      throw errors.inFile("the file is damaged or cut short; save it again");
    } catch (IOException e) {
      throw errors.inFile("it cannot be read: " + e.getMessage());
    }
  }

  /** A zip archive is read from its end, so one that comes as a stream is copied first. */
  private <T> T openWorkbook(InputStream in, List<Column> wanted, Use<T> use) throws IOException {
    Path stored = source.file();
    Path file =
        stored != null && !source.isGzip() ? stored : Files.createTempFile("antiphon", ".xlsx");
    boolean copy = !file.equals(stored);
    try {
      if (copy) {
        copy(in, file);
      }
      try (WorkbookSheet sheet = WorkbookSheet.open(file, wanted, errors)) {
        return use.of(sheet);
      }
    } finally {
      if (copy) {
        Files.delete(file);
      }
    }
  }

  private void copy(InputStream in, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      long size = 0;
      byte[] block = new byte[ByteSource.BUFFER_BYTES];
      for (int count = in.read(block); count >= 0; count = in.read(block)) {
        size += count;
        if (size > WorkbookLimits.MAX_UNPACKED) {
          throw WorkbookLimits.tooLarge("the workbook", WorkbookLimits.MAX_UNPACKED, errors);
        }
        out.write(block, 0, count);
      }
    }
  }

  private interface Use<T> {
    T of(Sheet sheet) throws IOException;
  }
}
