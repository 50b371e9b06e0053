package dev.antiphon.node.input.internal.source;

import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Where a file's bytes come from. */
public interface ByteSource {
  /** How much is read at a time. */
  int BUFFER_BYTES = 1 << 16;

  /** Opens the bytes as they are stored, from the start. The stream supports marks. */
  InputStream open() throws IOException;

  /** Returns the regular file that holds the bytes, if there is one. */
  default @Nullable Path file() {
    return null;
  }

  /** Makes bytes that could be read only once readable again. */
  default void keep() throws IOException {}

  default boolean isGzip() throws IOException {
    try (InputStream in = open()) {
      return isGzip(in);
    }
  }

  private static boolean isGzip(InputStream in) throws IOException {
    return startsWith(in, 0x1f, 0x8b);
  }

  /** Opens the bytes, unpacked if they are gzip. The stream supports marks. */
  default InputStream unpacked() throws IOException {
    InputStream in = open();
    try {
      return isGzip(in) ? buffered(new GZIPInputStream(in, BUFFER_BYTES)) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  static ByteSource of(Path path) {
    if (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path)) {
      return new Pipe(() -> new FileInputStream(path.toFile()));
    }
    return new Stored(path);
  }

  /** Looks at the next bytes without taking them; a negative pattern byte matches any but zero. */
  static boolean startsWith(InputStream in, int... pattern) throws IOException {
    in.mark(pattern.length);
    byte[] head = in.readNBytes(pattern.length);
    in.reset();
    int[] seen = new int[head.length];
    Arrays.setAll(seen, i -> pattern[i] < 0 && head[i] != 0 ? pattern[i] : head[i] & 0xff);
    return Arrays.equals(seen, pattern);
  }

  private static InputStream buffered(InputStream in) {
    return new BufferedInputStream(in, BUFFER_BYTES);
  }

  /** A regular file. */
  record Stored(Path file) implements ByteSource {
    @Override
    public InputStream open() throws IOException {
      return buffered(Files.newInputStream(file));
    }
  }

  /** Standard input or a pipe, which keeps enough of its start to be read after its header. */
  final class Pipe implements ByteSource {
    private static final int REPLAY_BYTES = 8 << 20;

    private final ByteSource origin;
    private @Nullable InputStream in;
    private @Nullable Path kept;

    public Pipe(ByteSource origin) {
      this.origin = origin;
    }

    @Override
    public void keep() throws IOException {
      if (kept == null) {
        Path copy = SeekableFile.copy(open());
        copy.toFile().deleteOnExit();
        kept = copy;
      }
    }

    @Override
    public @Nullable Path file() {
      return kept;
    }

    @Override
    public InputStream open() throws IOException {
      if (kept != null) {
        return new Stored(kept).open();
      }
      if (in == null) {
        in = buffered(origin.open());
        in.mark(REPLAY_BYTES);
      }
      try {
        in.reset();
      } catch (IOException tooFar) {
        throw new IOException("a long stream can be read only once, so save it to a file first");
      }
      return new BufferedInputStream(in, BUFFER_BYTES) {
        // Java 17 takes a pause between two gzip members, with nothing available, for the end.
        @Override
        public synchronized int available() {
          return 1;
        }

        @Override
        public void close() {}
      };
    }
  }
}
