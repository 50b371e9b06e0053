package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.assertRefused;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.counts;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.gzip;
import static dev.antiphon.node.input.Samples.numbers;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Count;
import io.airlift.compress.Compressor;
import io.airlift.compress.lz4.Lz4Compressor;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.zstd.ZstdCompressor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.TimeUnit;
import org.apache.arrow.flatbuf.Type;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ParquetTest {
  private static final MessageType SCHEMA =
      MessageTypeParser.parseMessageType(
          """
          message m {
            optional double v; optional binary city (STRING); optional float f; optional boolean b;
            optional int32 cents (DECIMAL(9,2)); optional fixed_len_byte_array(2) wide (DECIMAL(4,1));
            optional int32 day (DATE); optional int64 at (TIMESTAMP(MICROS,true)); optional int96 old;
            optional int32 u (INTEGER(32,false)); repeated int32 list; optional group pair { optional int32 x; }
          }
          """);

  @TempDir Path folder;
  private Map<String, String> metadata = Map.of();

  private Path write(
      CompressionCodecName codec, WriterVersion version, int rows, BiConsumer<Integer, Group> fill)
      throws IOException {
    Path path = folder.resolve(codec + "-" + version);
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(path))
            .withConf(new PlainParquetConfiguration())
            .withType(SCHEMA)
            .withExtraMetaData(metadata)
            .withWriterVersion(version)
            .withCodecFactory(new Packers())
            .withCompressionCodec(codec)
            .withRowGroupRowCountLimit(400)
            .build()) {
      for (int i = 0; i < rows; i++) {
        Group row = new SimpleGroup(SCHEMA);
        fill.accept(i, row);
        writer.write(row);
      }
    }
    return path;
  }

  private Path thousand(CompressionCodecName codec, WriterVersion version) throws IOException {
    return write(
        codec, version, 1000, (i, row) -> row.append("v", i + 0.5).append("city", "c" + i % 3));
  }

  private static DataFile open(Path path) {
    return DataFile.of(path, FileSettings.defaults());
  }

  @ParameterizedTest
  @EnumSource(names = {"UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD", "LZ4_RAW"})
  void everyRowGroupIsRead(CompressionCodecName codec) throws IOException {
    for (WriterVersion version : WriterVersion.values()) {
      DataFile file = open(thousand(codec, version));
      assertThat(cells(file, V))
          .isEqualTo(IntStream.range(0, 1000).mapToObj(i -> i + ".5").toList());
      assertThat(counts(file, new Count("CITY", "c0"))).containsExactly(334L);
    }
  }

  @Test
  void typesAreReadAsACsvFileWouldHoldThem() throws IOException {
    Path path =
        write(
            CompressionCodecName.SNAPPY,
            WriterVersion.PARQUET_1_0,
            2,
            (i, row) -> {
              if (i == 0) {
                row.append("v", Double.NaN)
                    .append("city", "Łódź")
                    .append("f", 0.1f)
                    .append("b", true)
                    .append("cents", -1234)
                    .append("wide", Binary.fromConstantByteArray(new byte[] {-1, 0}))
                    .append("day", 19_753)
                    .append("at", -1L)
                    .append("old", new NanoTime(2_440_589, 0))
                    .append("u", -1)
                    .append("list", 1)
                    .append("list", 2);
              }
            });
    DataFile file = file(gzip(Files.readAllBytes(path)));
    assertThat(
            file.header().stream()
                .skip(1)
                .map(
                    name ->
                        String.join(" ", cells(file, new Column(name, Column.Type.TEXT, true)))))
        .containsExactly(
            "Łódź gap",
            "0.1 gap",
            "true gap",
            "-12.34 gap",
            "-25.6 gap",
            "2024-01-31 gap",
            "1969-12-31T23:59:59.999999 gap",
            "1970-01-02 gap",
            "4294967295 gap");
    assertThat(cells(file, V_WITH_GAPS)).containsExactly("gap", "gap");
    assertRefused(file, new Column("day", Column.Type.NUMBER, true), "line 1", "is not a number");
    assertRefused(file, new Column("list", Column.Type.NUMBER, true), "holds lists");
    assertRefused(file, new Column("age", Column.Type.NUMBER, true), "no column 'age'", "'city'");
  }

  @Test
  void damageAndUnknownCodecsAreRefused() throws IOException {
    byte[] whole =
        Files.readAllBytes(thousand(CompressionCodecName.UNCOMPRESSED, WriterVersion.PARQUET_1_0));
    assertRefused(file(Arrays.copyOf(whole, whole.length - 20)), V, "damaged or cut short");
    whole[100] ^= 1;
    assertRefused(file(whole), V, "damaged or cut short");
    assertRefused(
        open(thousand(CompressionCodecName.BROTLI, WriterVersion.PARQUET_1_0)),
        V,
        "BROTLI",
        "snappy");
    assertThat(numbers("PAR1,v\n1,2\n")).containsExactly("2");
  }

  @Test
  void theSchemaGivesTypesEvenFromAStreamThatIsThenRead() throws IOException {
    DataFile file =
        file(Files.readAllBytes(thousand(CompressionCodecName.SNAPPY, WriterVersion.PARQUET_1_0)));
    assertThat(file.types())
        .containsAllEntriesOf(
            Map.of(
                "v",
                Column.Type.NUMBER,
                "city",
                Column.Type.TEXT,
                "b",
                Column.Type.BOOLEAN,
                "day",
                Column.Type.DATE,
                "at",
                Column.Type.TIMESTAMP,
                "old",
                Column.Type.TIMESTAMP));
    assertThat(cells(file, V)).hasSize(1000);
  }

  @Test
  void aDraftKeepsTheSchemasTypeWhateverTheCellsSpell() throws IOException {
    Path path =
        write(
            CompressionCodecName.SNAPPY,
            WriterVersion.PARQUET_1_0,
            1,
            (i, row) -> row.append("city", "8001"));
    assertThat(Dealer.profile(open(path)))
        .contains(
            new Column("city", Column.Type.TEXT, false), new Column("day", Column.Type.DATE, true));
  }

  @Test
  void onlyBytesThatAreNotUtf8AreRefused() throws IOException {
    Path path =
        write(
            CompressionCodecName.SNAPPY,
            WriterVersion.PARQUET_1_0,
            2,
            (i, row) ->
                row.append(
                    "city",
                    i == 0
                        ? Binary.fromString("S\uFFFD")
                        : Binary.fromConstantByteArray(new byte[] {'S', -1})));
    assertRefused(open(path), Samples.CITY, "line 2", "cannot be decoded");
  }

  @Test
  void aDurationIsRefused() throws IOException {
    FlatBufferBuilder out = new FlatBufferBuilder();
    int duration = Duration.createDuration(out, TimeUnit.NANOSECOND);
    int field =
        Field.createField(out, out.createString("u"), true, Type.Duration, duration, 0, 0, 0);
    int schema =
        Schema.createSchema(
            out, (short) 0, Schema.createFieldsVector(out, new int[] {field}), 0, 0);
    out.finishSizePrefixed(
        Message.createMessage(out, MetadataVersion.V5, MessageHeader.Schema, schema, 0, 0));
    metadata = Map.of("ARROW:schema", Base64.getEncoder().encodeToString(out.sizedByteArray()));
    DataFile file = open(thousand(CompressionCodecName.SNAPPY, WriterVersion.PARQUET_1_0));
    assertRefused(file, new Column("u", Column.Type.NUMBER, true), "holds durations");
    assertThat(file.allColumns()).contains("u", "list");
    assertThat(cells(file, V)).hasSize(1000);
  }

  private static final class Packers implements CompressionCodecFactory {
    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName codec) {
      return new BytesInputCompressor() {
        @Override
        public BytesInput compress(BytesInput page) throws IOException {
          ByteArrayOutputStream bytes = new ByteArrayOutputStream();
          page.writeAllTo(bytes);
          return BytesInput.from(
              switch (codec) {
                case GZIP -> gzip(bytes.toByteArray());
                case SNAPPY -> pack(new SnappyCompressor(), bytes.toByteArray());
                case ZSTD -> pack(new ZstdCompressor(), bytes.toByteArray());
                case LZ4_RAW -> pack(new Lz4Compressor(), bytes.toByteArray());
                default -> bytes.toByteArray();
              });
        }

        @Override
        public CompressionCodecName getCodecName() {
          return codec;
        }

        @Override
        public void release() {}
      };
    }

    private static byte[] pack(Compressor compressor, byte[] page) {
      byte[] out = new byte[compressor.maxCompressedLength(page.length)];
      return Arrays.copyOf(out, compressor.compress(page, 0, page.length, out, 0, out.length));
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void release() {}
  }
}
