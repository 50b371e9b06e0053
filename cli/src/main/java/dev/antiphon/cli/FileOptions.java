package dev.antiphon.cli;

import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that settle what a data file leaves open, as a mixin for commands that read one. */
public final class FileOptions {
  /** What a command takes as its rows, for its help. */
  public static final String SOURCES =
      "A CSV, .xlsx or Parquet file, gzipped or not; - for standard input; or a JDBC URL, with --query.";

  private final Map<String, String> declared = new HashMap<>();

  /** Returns the settings that the flags declare. */
  public FileSettings settings() {
    FileSettings settings = FileSettings.defaults();
    for (Map.Entry<String, String> flag : declared.entrySet()) {
      settings = settings.with(flag.getKey(), flag.getValue());
    }
    return settings;
  }

  /** Returns the settings as they were given, by name. */
  public Map<String, String> declared() {
    return new TreeMap<>(declared);
  }

  /** Returns the file at a path, standard input for {@code -}, or the database at a JDBC URL. */
  public DataFile open(String source) {
    return database
        .source(source)
        .map(found -> DataFile.of(found, settings()))
        .orElseGet(() -> DataFile.of(Path.of(source), settings()));
  }

  /** Returns whether a source can be read only once, as a pipe can. */
  public static boolean isStream(String source) {
    return source.equals("-")
        || (!DatabaseOptions.isUrl(source)
            && Files.exists(Path.of(source))
            && !Files.isRegularFile(Path.of(source)));
  }

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark, which settles numbers like 1,234.")
  void decimal(String value) {
    declared.put("decimal", value);
  }

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "What separates cells: one character, or tab. Default: found from the header.")
  void delimiter(String value) {
    declared.put("delimiter", value);
  }

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description =
          "The encoding of a file with no byte-order mark. Default: UTF-8, or Windows-1252 for a cell that is not.")
  void encoding(String value) {
    declared.put("encoding", value);
  }

  @Option(
      names = "--header-line",
      paramLabel = "N",
      description = "The line that names the columns. Default: the first with those asked for.")
  void headerLine(String value) {
    declared.put("header-line", value);
  }

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "The sheet of a workbook. Default: the only one with the columns.")
  void sheet(String value) {
    declared.put("sheet", value);
  }

  @Option(
      names = "--quotes",
      paramLabel = "multiline|none",
      description =
          "Trust a quoted cell whose lines look like rows, or read quotes as ordinary characters.")
  void quotes(String value) {
    declared.put("quotes", value);
  }

  @Option(
      names = "--ragged",
      paramLabel = "allow",
      description = "Accept rows with empty cells missing or spare at their end.")
  void ragged(String value) {
    declared.put("ragged", value);
  }

  @Option(
      names = "--totals",
      paramLabel = "skip|keep",
      description = "What to do with rows labelled Total.")
  void totals(String value) {
    declared.put("totals", value);
  }

  @Option(
      names = "--blank-rows",
      paramLabel = "skip|keep",
      description = "Whether a row with nothing in any cell counts as a row. Default: skip.")
  void blankRows(String value) {
    declared.put("blank-rows", value);
  }

  @Option(
      names = "--first-line",
      paramLabel = "N",
      description = "The first line of data. Default: the one below the header.")
  void firstLine(String value) {
    declared.put("first-line", value);
  }

  @Option(
      names = "--last-line",
      paramLabel = "N",
      description = "The last line of data. Default: the end.")
  void lastLine(String value) {
    declared.put("last-line", value);
  }

  @Option(
      names = "--na",
      paramLabel = "CODES",
      description = "Further codes for a gap, such as -99,999.")
  void gapCodes(List<String> values) {
    declared.put("na", String.join(",", values));
  }

  @Option(
      names = "--row-names",
      paramLabel = "skip",
      description = "For rows that start with a name that the header lacks, as R writes them.")
  void rowNames(String value) {
    declared.put("row-names", value);
  }

  @Option(
      names = "--header",
      paramLabel = "NAMES",
      description = "The columns of a file that has no header, such as id,age,seen.")
  void header(String value) {
    declared.put("header", value);
  }

  @Option(
      names = "--dates",
      paramLabel = "dmy|mdy|ymd",
      description = "The order in dates like 01/02/2031 and 20310201.")
  void dates(String value) {
    declared.put("dates", value);
  }

  @Option(
      names = "--years-from",
      paramLabel = "YEAR",
      description = "The first of the hundred years that two digits stand for, such as 1950.")
  void yearsFrom(String value) {
    declared.put("years-from", value);
  }

  @Option(
      names = "--partial-dates",
      paramLabel = "first|middle|last",
      description = "The day that a date like 2031 or 2031-07 stands for.")
  void partialDates(String value) {
    declared.put("partial-dates", value);
  }

  @Option(
      names = "--read-as",
      paramLabel = "CODE=NUMBER",
      description = "A code that stands for a number, such as '> 89=90'. Repeat it for more.")
  void numberCodes(List<String> values) {
    declared.put("read-as", String.join(";", values));
  }

  @Option(
      names = "--codes",
      paramLabel = "COLUMNS",
      description = "Columns of codes, in which 250.0 is not 250.")
  void codes(List<String> values) {
    declared.put("codes", String.join(",", values));
  }

  @Mixin DatabaseOptions database = new DatabaseOptions();
}
