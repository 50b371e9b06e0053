package dev.antiphon.node.input.internal.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Tells the files that hold no table which can be read, lest their lines be counted as rows. */
public final class ForeignFormats {
  private static final int HEAD_BYTES = 512;
  private static final int JUDGED_CHARS = 8192;
  private static final String SAVE = "; save it as CSV or Parquet";
  private static final String UNPACK = "; unpack it first, or use gzip";

  /** A format, by how its bytes start. */
  private record Format(Pattern start, String refusal) {
    Format(String start, String refusal) {
      this(Pattern.compile(start, Pattern.DOTALL), "this is " + refusal);
    }
  }

  private static final List<Format> FORMATS =
      List.of(
          new Format(
              "\\xd0\\xcf\\x11\\xe0",
              "an .xls workbook or has a password; save it as plain .xlsx or CSV"),
          new Format(
              "\\$FL[23]@|.{0,240}SPSS PORT FILE",
              "an SPSS file"
                  + SAVE
                  + ", in SPSS with File > Export, or in R from haven::read_spss"),
          new Format(
              "<stata_dta>|[\\x66-\\x73][\\x01\\x02]\\x01",
              "a Stata file"
                  + SAVE
                  + ", in Stata with export delimited, or in R from haven::read_dta"),
          new Format(
              "\\x00{12}\\xc2\\xea\\x81|HEADER RECORD\\*{7}LIB|\\*\\*COMPRESSED\\*\\*",
              "a SAS file"
                  + SAVE
                  + ", in SAS with PROC EXPORT, or in R from haven::read_sas or read_xpt"),
          new Format(
              "RD[ABX][23]\\r?\\n|[XB]\\n[\\x00-\\x03]\\x00\\x00|A\\r?\\n[23](\\r?\\n[0-9]{6}){2}\\r?\\n",
              "an R file" + SAVE + ", in R with write.csv(x, file, row.names = FALSE)"),
          new Format(
              "BZh[1-9]1AY&SY", "packed with bzip2" + UNPACK + "; an R file needs write.csv"),
          new Format("\\xfd7zXZ\\x00", "packed with xz" + UNPACK + "; an R file needs write.csv"),
          new Format("\\x28\\xb5\\x2f\\xfd", "packed with zstd" + UNPACK),
          new Format(
              "7z\\xbc\\xaf|Rar!\\x1a|.{257}ustar(\\x00|  \\x00)",
              "an archive of files; unpack it first"),
          new Format(
              "SQLite format 3\\x00",
              "an SQLite database; give it as jdbc:sqlite:FILE, with a query"),
          new Format(".{8}DUCK.\\x00", "a DuckDB database" + SAVE + ", with COPY"),
          new Format(".{4}Standard (Jet|ACE) DB", "an Access database" + SAVE),
          new Format("ARROW1\\x00|FEA1\\x00", "an Arrow or Feather file" + SAVE),
          new Format("PARE[\\x00-\\x08\\x0e-\\x1f]", "an encrypted Parquet file; save it without"),
          new Format("Obj\\x01", "an Avro file" + SAVE),
          new Format("\\x89HDF|MATLAB [0-9.]+ MAT-file", "an HDF5 or MATLAB file" + SAVE),
          new Format("%PDF-[0-9]", "a PDF document; get its table as CSV or .xlsx"),
          new Format(
              "(\\xef\\xbb\\xbf)?\\s*<(?i:\\?xml |!doctype |html[ >]|table[ >])",
              "XML or a web page" + SAVE),
          new Format("(\\xef\\xbb\\xbf)?\\s*(\\[\\s*)?\\{\\s*\"[^\"]*\"\\s*:", "JSON" + SAVE));

  private ForeignFormats() {}

  /** Names the format and the way out, if it is one of these. It takes no byte from the stream. */
  public static Optional<String> refusal(InputStream in) throws IOException {
    in.mark(HEAD_BYTES);
    String head = new String(in.readNBytes(HEAD_BYTES), ISO_8859_1);
    in.reset();
    return FORMATS.stream()
        .filter(format -> format.start().matcher(head).lookingAt())
        .map(Format::refusal)
        .findFirst();
  }

  /**
   * Whether the start of decoded text has too many characters that no text has. Random bytes have
   * one in ten, or one in thirty as UTF-16. A stray one in a cell does not count.
   */
  public static boolean isBinary(char[] text, char undecodable) {
    int length = Math.min(text.length, JUDGED_CHARS);
    int odd = 0;
    for (int i = 0; i < length; i++) {
      char c = text[i];
      odd += c < '\t' || (c > '\r' && c < 0x1a) || c == undecodable ? 1 : 0;
    }
    return odd > 3 && odd > length / 100;
  }
}
