package dev.antiphon.node.input.internal.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Unpacks pages in Java. The library's own codecs need Hadoop and native code. */
final class ParquetCodecs implements CompressionCodecFactory {
  static final Set<CompressionCodecName> KNOWN =
      Set.of(
          CompressionCodecName.UNCOMPRESSED,
          CompressionCodecName.SNAPPY,
          CompressionCodecName.GZIP,
          CompressionCodecName.ZSTD,
          CompressionCodecName.LZ4_RAW);

  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    return new BytesInputDecompressor() {
      @Override
      public BytesInput decompress(BytesInput packed, int size) throws IOException {
        return codec == CompressionCodecName.UNCOMPRESSED
            ? packed
            : BytesInput.from(unpack(codec, packed.toInputStream().readAllBytes(), size));
      }

      @Override
      public void decompress(ByteBuffer in, int packedSize, ByteBuffer out, int size) {
        throw new UnsupportedOperationException("pages are read on the heap");
      }

      @Override
      public void release() {}
    };
  }

  private static byte[] unpack(CompressionCodecName codec, byte[] packed, int size)
      throws IOException {
    if (size < 0 || size > Runtime.getRuntime().maxMemory() / 4) {
      throw new IOException();
    }
    byte[] page = new byte[size];
    int count;
    if (size == 0) {
      count = 0;
    } else if (codec == CompressionCodecName.GZIP) {
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
        count = in.readNBytes(page, 0, size);
      }
    } else {
      Decompressor decompressor =
          switch (codec) {
            case SNAPPY -> new SnappyDecompressor();
            case ZSTD -> new ZstdDecompressor();
            default -> new Lz4Decompressor();
          };
      count = decompressor.decompress(packed, 0, packed.length, page, 0, size);
    }
    if (count != size) {
      throw new IOException();
    }
    return page;
  }

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    throw new UnsupportedOperationException("Parquet is only read");
  }

  @Override
  public void release() {}
}
