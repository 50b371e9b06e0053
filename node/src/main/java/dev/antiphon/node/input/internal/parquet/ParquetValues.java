package dev.antiphon.node.input.internal.parquet;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.protocol.query.Column;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * How the values of one Parquet type become cells, as a CSV file would hold them.
 *
 * @param text writes a reader's current value
 * @param type what the schema says that it is
 */
record ParquetValues(Function<ColumnReader, String> text, Column.Type type) {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  /** Returns nothing for a type that has no reading as a number, a date or text. */
  static Optional<ParquetValues> of(PrimitiveType type) {
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    PrimitiveTypeName stored = type.getPrimitiveTypeName();
    ToLongFunction<ColumnReader> whole =
        stored == PrimitiveTypeName.INT32 ? ColumnReader::getInteger : ColumnReader::getLong;
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return stored == PrimitiveTypeName.INT32 || stored == PrimitiveTypeName.INT64
          ? number(in -> BigDecimal.valueOf(whole.applyAsLong(in), decimal.getScale()).toString())
          : number(
              in ->
                  new BigDecimal(new BigInteger(in.getBinary().getBytes()), decimal.getScale())
                      .toString());
    } else if (logical instanceof DateLogicalTypeAnnotation) {
      return typed(Column.Type.DATE, in -> LocalDate.ofEpochDay(in.getInteger()).toString());
    } else if (logical instanceof TimestampLogicalTypeAnnotation stamp) {
      return typed(Column.Type.TIMESTAMP, in -> written(since1970(in.getLong(), stamp.getUnit())));
    } else if (logical instanceof TimeLogicalTypeAnnotation time) {
      return words(in -> since1970(whole.applyAsLong(in), time.getUnit()).toLocalTime().toString());
    } else if (logical instanceof IntLogicalTypeAnnotation integer && !integer.isSigned()) {
      return stored == PrimitiveTypeName.INT32
          ? number(in -> Integer.toUnsignedString(in.getInteger()))
          : number(in -> Long.toUnsignedString(in.getLong()));
    }
    return switch (stored) {
      case INT32, INT64 -> number(in -> Long.toString(whole.applyAsLong(in)));
      case FLOAT -> number(in -> Float.toString(in.getFloat()));
      case DOUBLE -> number(in -> Double.toString(in.getDouble()));
      case BOOLEAN -> typed(Column.Type.BOOLEAN, in -> Boolean.toString(in.getBoolean()));
      case INT96 ->
          typed(Column.Type.TIMESTAMP, in -> written(julian(in.getBinary().toByteBuffer())));
      case BINARY -> words(in -> utf8(in.getBinary()));
      case FIXED_LEN_BYTE_ARRAY ->
          logical instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation
              ? words(in -> type.stringifier().stringify(in.getBinary()))
              : Optional.empty();
    };
  }

  private static Optional<ParquetValues> number(Function<ColumnReader, String> text) {
    return typed(Column.Type.NUMBER, text);
  }

  private static Optional<ParquetValues> words(Function<ColumnReader, String> text) {
    return typed(Column.Type.TEXT, text);
  }

  private static Optional<ParquetValues> typed(
      Column.Type type, Function<ColumnReader, String> text) {
    return Optional.of(new ParquetValues(text, type));
  }

  Cells.Kind kind() {
    return type == Column.Type.NUMBER ? Cells.Kind.NUMBER : Cells.Kind.BARE;
  }

  private static String utf8(Binary bytes) {
    String text = bytes.toStringUsingUTF8();
    return text.indexOf('\uFFFD') < 0 || Binary.fromString(text).equals(bytes)
        ? text
        : text.replace('\uFFFD', Cells.UNDECODABLE);
  }

  private static LocalDateTime since1970(long count, LogicalTypeAnnotation.TimeUnit unit) {
    Duration time =
        switch (unit) {
          case MILLIS -> Duration.ofMillis(count);
          case MICROS -> Duration.of(count, java.time.temporal.ChronoUnit.MICROS);
          case NANOS -> Duration.ofNanos(count);
        };
    return LocalDate.EPOCH.atStartOfDay().plus(time);
  }

  /** Spark's and Impala's older timestamp: the nanoseconds of the day, and then the Julian day. */
  private static LocalDateTime julian(ByteBuffer bytes) {
    long nanos = bytes.order(ByteOrder.LITTLE_ENDIAN).getLong();
    return LocalDate.ofEpochDay(bytes.getInt() - JULIAN_DAY_OF_1970)
        .atStartOfDay()
        .plusNanos(nanos);
  }

  /** pandas stores a date as its midnight. */
  private static String written(LocalDateTime time) {
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : time.toString();
  }
}
