package dev.antiphon.cli;

import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The flags that settle what a data file leaves open, as a mixin for commands that read one. */
public final class FileOptions {
  private final Map<String, String> declared = new HashMap<>();

  /** Returns the settings that the flags declare. */
  public FileSettings settings() {
    FileSettings settings = FileSettings.defaults();
    for (Map.Entry<String, String> flag : declared.entrySet()) {
      settings = settings.with(flag.getKey(), flag.getValue());
    }
    return settings;
  }

  /** Returns the file at a path, or standard input for {@code -}, under those settings. */
  public DataFile open(Path path) {
    return DataFile.of(path, settings());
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
}
