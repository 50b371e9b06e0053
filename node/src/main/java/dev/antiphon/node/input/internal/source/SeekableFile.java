package dev.antiphon.node.input.internal.source;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file for formats that are read from their end. Bytes that come as a stream are copied first.
 */
public final class SeekableFile implements Closeable {
  private static final long MAX_COPY = 4L << 30;

  private final Path path;
  private final boolean temporary;

  private SeekableFile(Path path, boolean temporary) {
    this.path = path;
    this.temporary = temporary;
  }

  /** {@code unpacked} is the source's content, from its start. */
  public static SeekableFile of(ByteSource source, InputStream unpacked) throws IOException {
    Path stored = source.file();
    if (stored != null && !source.isGzip()) {
      return new SeekableFile(stored, false);
    }
    return new SeekableFile(copy(unpacked), true);
  }

  /** Copies bytes to a new file that only this user can read. */
  static Path copy(InputStream in) throws IOException {
    Path copy = Files.createTempFile("antiphon", null);
    try (OutputStream out = Files.newOutputStream(copy)) {
      long size = 0;
      byte[] block = new byte[ByteSource.BUFFER_BYTES];
      for (int count = in.read(block); count >= 0; count = in.read(block)) {
        size += count;
        if (size > MAX_COPY) {
          throw new IOException(
              "the limit for a workbook or Parquet that is piped or gzipped is 4 GiB, so save it to a plain file first");
        }
        out.write(block, 0, count);
      }
    } catch (IOException e) {
      Files.delete(copy);
      throw e;
    }
    return copy;
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    if (temporary) {
      Files.delete(path);
    }
  }
}
