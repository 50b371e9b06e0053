package dev.antiphon.node.input;

import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.jdbc.JdbcLink;
import dev.antiphon.node.input.internal.jdbc.JdbcSheet;
import dev.antiphon.node.input.internal.parquet.ParquetSheet;
import dev.antiphon.node.input.internal.rows.RowReader;
import dev.antiphon.node.input.internal.rows.Sheet;
import dev.antiphon.node.input.internal.source.ByteSource;
import dev.antiphon.node.input.internal.source.ForeignFormats;
import dev.antiphon.node.input.internal.source.SeekableFile;
import dev.antiphon.node.input.internal.text.CsvSheet;
import dev.antiphon.node.input.internal.workbook.WorkbookSheet;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * A table in a file or a database. A file is delimited text, an .xlsx workbook or Parquet, gzipped
 * or not, told apart by content.
 *
 * <p>A cell's value depends only on that cell, on the file down to its header, and on the {@link
 * FileSettings}, so replacing one row changes no other. Whatever cannot be read with certainty is
 * an {@link IllegalArgumentException} that names the place and the setting that settles it.
 */
public final class DataFile {
  private final Source source;
  private final FileErrors errors;
  private final boolean mayBeEmpty;
  private final @Nullable Constant constant;

  /** A text column that the file lacks, with one value in every row. */
  private record Constant(Column column, String value) {}

  /** Opens a table for one use. */
  private interface Source {
    void open(List<Column> wanted, FileErrors errors, Use use) throws IOException;

    /** Opens it, if it may have a schema, so that its rows can still be read afterwards. */
    default void openSchema(FileErrors errors, Use use) throws IOException {
      open(List.of(), errors, use);
    }
  }

  private record FileSource(ByteSource bytes) implements Source {
    @Override
    public void open(List<Column> wanted, FileErrors errors, Use use) throws IOException {
      DataFile.open(bytes, wanted, errors, use);
    }

    @Override
    public void openSchema(FileErrors errors, Use use) throws IOException {
      try (InputStream in = bytes.unpacked()) {
        if (!isParquet(in)) {
          return;
        }
      }
      bytes.keep();
      open(List.of(), errors, use);
    }
  }

  private interface Work {
    void run() throws IOException;
  }

  private interface Use {
    void of(Sheet sheet) throws IOException;
  }

  private DataFile(ByteSource bytes, String name, FileSettings settings) {
    this(new FileSource(bytes), new FileErrors(name, settings.declared()), false);
  }

  private DataFile(Source source, FileErrors errors, boolean mayBeEmpty) {
    this(source, errors, mayBeEmpty, null);
  }

  private DataFile(
      Source source, FileErrors errors, boolean mayBeEmpty, @Nullable Constant constant) {
    this.constant = constant;
    this.source = source;
    this.errors = errors;
    this.mayBeEmpty = mayBeEmpty;
  }

  /**
   * Returns the same file, in which having no rows is no error. Where row counts are secret, it
   * must not be one.
   */
  public DataFile allowingNoRows() {
    return new DataFile(source, errors, true, constant);
  }

  /**
   * Returns the same file with a further text column, which has one value in every row. A reader
   * that wants it must list it last.
   */
  public DataFile withConstant(Column column, String value) {
    return new DataFile(source, errors, mayBeEmpty, new Constant(column, value));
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

  /** Returns the result of a database's query, which runs each time that the rows are read. */
  public static DataFile of(JdbcSource database, FileSettings settings) {
    return new DataFile(
        (wanted, errors, use) -> {
          try (JdbcLink link = database.connect(errors)) {
            use.of(JdbcSheet.of(link, wanted, errors));
          }
        },
        new FileErrors("the database", settings.declared()),
        false);
  }

  /**
   * Returns the names of the columns. With no column to look for, the header is the line that looks
   * most like one, unless it is declared.
   */
  public List<String> header() {
    List<String> names = new ArrayList<>();
    open(List.of(), sheet -> names.addAll(sheet.header().names()));
    return List.copyOf(names);
  }

  /** Returns the {@link #header}, and any columns that cannot be read, such as Parquet's lists. */
  public List<String> allColumns() {
    List<String> names = new ArrayList<>();
    open(List.of(), sheet -> names.addAll(sheet.allColumns().names()));
    return List.copyOf(names);
  }

  /**
   * Returns the types that need no look at a row, by the columns' {@linkplain Column#fold folded}
   * names: those in the schema of a Parquet file or of a database other than SQLite, and text for a
   * column of {@code codes}. Parquet that comes as a stream is kept in a private temporary file
   * until the JVM ends.
   */
  public Map<String, Column.Type> types() {
    Map<String, Column.Type> types = new TreeMap<>();
    attempt(
        () ->
            source.openSchema(
                errors,
                sheet ->
                    sheet.types().forEach((name, type) -> types.put(Column.fold(name), type))));
    errors.settings().codeColumns().forEach(name -> types.put(Column.fold(name), Column.Type.TEXT));
    return Collections.unmodifiableMap(types);
  }

  /** Returns the columns that are declared to hold codes, in which 250.0 is not 250. */
  public List<String> codeColumns() {
    return errors.settings().codeColumns();
  }

  /**
   * Streams every data row to {@code action}, which must not keep the row.
   *
   * @param columns the columns to read; the header is the first line that names them all
   * @throws IllegalArgumentException if the file cannot be read, has no rows, or has a cell that
   *     does not fit its column
   */
  public void read(List<Column> columns, Consumer<Row> action) {
    read(columns, action, reader -> {});
  }

  void read(List<Column> columns, Consumer<Row> action, Consumer<RowReader> atEnd) {
    int last = columns.size() - 1;
    if (constant == null || last < 1 || !columns.get(last).equals(constant.column())) {
      scan(columns, action, atEnd);
    } else {
      String value = constant.value();
      scan(
          columns.subList(0, last),
          row -> action.accept(new RowWithConstant(row, last, value)),
          atEnd);
    }
  }

  /** Reads as {@link #read} does, and returns the number of rows. */
  long scan(List<Column> columns, Consumer<? super RowReader> action) {
    return scan(columns, action, reader -> {});
  }

  long scan(List<Column> columns, Consumer<? super RowReader> action, Consumer<RowReader> atEnd) {
    long[] rows = {0};
    open(
        columns,
        sheet -> {
          RowReader reader = new RowReader(sheet, columns);
          for (; reader.next(); rows[0]++) {
            action.accept(reader);
          }
          if (rows[0] == 0 && !mayBeEmpty) {
            throw sheet
                .errors()
                .inFile(
                    "there are no rows"
                        + (sheet.header().number() > 0
                            ? " below the header on line " + sheet.header().number()
                            : ""));
          }
          atEnd.accept(reader);
        });
    return rows[0];
  }

  FileErrors errors() {
    return errors;
  }

  private void open(List<Column> wanted, Use use) {
    attempt(() -> source.open(wanted, errors, use));
  }

  private void attempt(Work work) {
    try {
      work.run();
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

  private static void open(ByteSource bytes, List<Column> wanted, FileErrors errors, Use use)
      throws IOException {
    try (InputStream in = bytes.unpacked()) {
      Optional<String> foreign = ForeignFormats.refusal(in);
      if (foreign.isPresent()) {
        throw errors.inFile(foreign.get());
      } else if (ByteSource.startsWith(in, 'P', 'K', 3, 4)) {
        try (SeekableFile file = SeekableFile.of(bytes, in);
            WorkbookSheet sheet = WorkbookSheet.open(file.path(), wanted, errors)) {
          use.of(sheet);
        }
      } else if (isParquet(in)) {
        try (SeekableFile file = SeekableFile.of(bytes, in);
            ParquetSheet sheet = ParquetSheet.open(file.path(), wanted, errors)) {
          use.of(sheet);
        }
      } else {
        use.of(new CsvSheet(in, wanted, errors));
      }
    }
  }

  /** A header may start with PAR1 too, but then text follows, and not the first field of a page. */
  private static boolean isParquet(InputStream in) throws IOException {
    return ByteSource.startsWith(in, 'P', 'A', 'R', '1', 0x15);
  }
}
