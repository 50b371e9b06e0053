package dev.antiphon.node.input.internal.parquet;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.Line;
import dev.antiphon.node.input.internal.rows.RecordSheet;
import dev.antiphon.protocol.query.Column;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/**
 * The rows of a Parquet file. It holds the wanted columns of one row group at a time. The library's
 * exceptions may quote a value, so each only says that the file is damaged.
 */
public final class ParquetSheet extends RecordSheet implements Closeable {
  private final ParquetFileReader file;
  private final List<ColumnDescriptor> columns;
  private final ParquetValues[] values;
  private final Map<String, Column.Type> types = new HashMap<>();
  private ColumnReader[] readers = new ColumnReader[0];
  private long left;

  private ParquetSheet(
      ParquetFileReader file, List<Type> fields, List<Column> wanted, FileErrors errors) {
    super(fields.stream().map(Type::getName).toList(), wanted, errors);
    this.file = file;
    fields.forEach(field -> types.put(field.getName(), values(field).orElseThrow().type()));
    List<Type> chosen = IntStream.of(sources()).mapToObj(fields::get).toList();
    values =
        chosen.stream().map(field -> values(field).orElseThrow()).toArray(ParquetValues[]::new);
    MessageType schema = new MessageType("wanted", chosen);
    columns = schema.getColumns();
    file.setRequestedSchema(schema);
    file.getRowGroups().forEach(this::check);
  }

  public static ParquetSheet open(Path path, List<Column> wanted, FileErrors errors)
      throws IOException {
    ParquetFileReader file;
    try {
      file =
          ParquetFileReader.open(
              new LocalInputFile(path),
              ParquetReadOptions.builder(new PlainParquetConfiguration())
                  .withCodecFactory(new ParquetCodecs())
                  .usePageChecksumVerification(true)
                  .build());
    } catch (IOException | RuntimeException damaged) {
      throw new EOFException();
    }
    try {
      List<Type> readable = new ArrayList<>();
      Set<String> durations = ArrowSchema.durations(file.getFileMetaData().getKeyValueMetaData());
      for (Type field : file.getFileMetaData().getSchema().getFields()) {
        boolean duration =
            durations.contains(field.getName())
                || field.getLogicalTypeAnnotation() instanceof IntervalLogicalTypeAnnotation;
        if (!duration && values(field).isPresent()) {
          readable.add(field);
        } else if (wanted.stream()
            .anyMatch(column -> Column.fold(column.name()).equals(Column.fold(field.getName())))) {
          throw errors.inFile(
              "column "
                  + FileErrors.printable(field.getName())
                  + (duration
                      ? " holds durations or periods, which have no unit here; save it as a number of days or seconds, or as dates"
                      : " holds lists, records or raw bytes; save it as numbers, dates or text"));
        }
      }
      return new ParquetSheet(file, readable, wanted, errors);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private static Optional<ParquetValues> values(Type field) {
    return field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED)
        ? ParquetValues.of(field.asPrimitiveType())
        : Optional.empty();
  }

  private void check(BlockMetaData group) {
    long bytes = 0;
    for (ColumnChunkMetaData chunk : group.getColumns()) {
      if (columns.stream()
          .anyMatch(column -> Arrays.equals(column.getPath(), chunk.getPath().toArray()))) {
        if (chunk.isEncrypted()) {
          throw errors().inFile("a column is encrypted; save it without");
        } else if (!ParquetCodecs.KNOWN.contains(chunk.getCodec())) {
          throw errors()
              .inFile(
                  "it is compressed with "
                      + chunk.getCodec()
                      + "; save it with snappy, zstd, gzip or LZ4_RAW");
        }
        bytes += chunk.getTotalSize();
      }
    }
    if (bytes > Runtime.getRuntime().maxMemory() / 3) {
      throw errors()
          .inFile(
              "a row group needs more than a third of the heap; save smaller ones, or raise -Xmx in JAVA_OPTS");
    }
  }

  @Override
  public Line allColumns() {
    return new Line(
        0,
        Line.NO_DELIMITER,
        file.getFileMetaData().getSchema().getFields().stream().map(Type::getName).toList());
  }

  @Override
  public Map<String, Column.Type> types() {
    return types;
  }

  @Override
  protected boolean fill(Cells into) throws IOException {
    while (left == 0) {
      if (!nextGroup()) {
        return false;
      }
    }
    left--;
    for (int i = 0; i < readers.length; i++) {
      into.add(take(i), values[i].kind());
    }
    return true;
  }

  private String take(int column) throws EOFException {
    try {
      ColumnReader reader = readers[column];
      boolean isNull =
          reader.getCurrentDefinitionLevel() < columns.get(column).getMaxDefinitionLevel();
      String text = isNull ? "" : values[column].text().apply(reader);
      reader.consume();
      return text;
    } catch (RuntimeException damaged) {
      throw new EOFException();
    }
  }

  private boolean nextGroup() throws EOFException {
    readers = new ColumnReader[0];
    try {
      PageReadStore pages = file.readNextRowGroup();
      if (pages == null) {
        return false;
      }
      left = pages.getRowCount();
      if (columns.stream()
          .anyMatch(column -> pages.getPageReader(column).getTotalValueCount() != left)) {
        throw new EOFException();
      }
      readers =
          columns.stream()
              .map(
                  column ->
                      new ColumnReaderImpl(
                          column, pages.getPageReader(column), new PrimitiveConverter() {}, null))
              .toArray(ColumnReader[]::new);
      return true;
    } catch (IOException | RuntimeException damaged) {
      throw new EOFException();
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
