package dev.antiphon.node.input.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.DeclaredSettings;
import dev.antiphon.node.input.internal.source.ByteSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;

/**
 * How a text file's bytes become characters.
 *
 * @param reader the text, or with {@code byCell} one character for each byte
 * @param byCell whether each cell is decoded alone, by {@link Cells#text}
 */
record Decoding(Reader reader, boolean byCell) {
  private static final int ANY = -1;

  /** Follows a byte-order mark, then the declared encoding, then the shape of the first letter. */
  static Decoding of(InputStream in, DeclaredSettings settings) throws IOException {
    if (ByteSource.startsWith(in, 0xef, 0xbb, 0xbf)) {
      in.skipNBytes(3);
      return cellByCell(in);
    }
    if (ByteSource.startsWith(in, 0xff, 0xfe, 0, 0)
        || ByteSource.startsWith(in, 0, 0, 0xfe, 0xff)) {
      return whole(in, Charset.forName("UTF-32"));
    }
    if (ByteSource.startsWith(in, 0xff, 0xfe) || ByteSource.startsWith(in, 0xfe, 0xff)) {
      return whole(in, Charset.forName("UTF-16"));
    }
    if (settings.get("encoding").isPresent()) {
      return whole(in, Charset.forName(settings.get("encoding").get()));
    }
    if (ByteSource.startsWith(in, ANY, 0)) {
      return whole(in, UTF_16LE);
    }
    return ByteSource.startsWith(in, 0, ANY) ? whole(in, UTF_16BE) : cellByCell(in);
  }

  private static Decoding cellByCell(InputStream in) {
    return new Decoding(new InputStreamReader(in, ISO_8859_1), true);
  }

  private static Decoding whole(InputStream in, Charset charset) {
    return new Decoding(new InputStreamReader(in, Cells.decoder(charset)), false);
  }
}
