package dev.antiphon.node.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;

/**
 * How a text file's bytes become characters.
 *
 * @param reader the text, or with {@code byCell} one character for each byte
 * @param byCell whether each cell is decoded alone, by {@link #cell}
 */
record Decoding(Reader reader, boolean byCell) {
  private static final int ANY = -1;

  /** Follows a byte-order mark, then the declared encoding, then the shape of the first letter. */
  static Decoding of(InputStream in, FileSettings settings) throws IOException {
    if (Source.startsWith(in, 0xef, 0xbb, 0xbf)) {
      in.skipNBytes(3);
      return cellByCell(in);
    }
    if (Source.startsWith(in, 0xff, 0xfe, 0, 0) || Source.startsWith(in, 0, 0, 0xfe, 0xff)) {
      return whole(in, Charset.forName("UTF-32"));
    }
    if (Source.startsWith(in, 0xff, 0xfe) || Source.startsWith(in, 0xfe, 0xff)) {
      return whole(in, Charset.forName("UTF-16"));
    }
    if (settings.get("encoding").isPresent()) {
      return whole(in, Charset.forName(settings.get("encoding").get()));
    }
    if (Source.startsWith(in, ANY, 0)) {
      return whole(in, UTF_16LE);
    }
    return Source.startsWith(in, 0, ANY) ? whole(in, UTF_16BE) : cellByCell(in);
  }

  /** Decodes one cell's bytes: as UTF-8 if they are that, else as Windows-1252. */
  static String cell(String raw) {
    byte[] bytes = raw.getBytes(ISO_8859_1);
    String text = new String(bytes, UTF_8);
    return text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), bytes)
        ? text
        : new String(bytes, Charset.forName("windows-1252"));
  }

  private static Decoding cellByCell(InputStream in) {
    return new Decoding(new InputStreamReader(in, ISO_8859_1), true);
  }

  private static Decoding whole(InputStream in, Charset charset) {
    return new Decoding(new InputStreamReader(in, charset), false);
  }
}
