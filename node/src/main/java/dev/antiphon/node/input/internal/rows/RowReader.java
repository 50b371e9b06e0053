package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.TextForms;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A cursor over a sheet's data rows, seen through the wanted columns. */
public final class RowReader implements Row {
  private final Sheet sheet;
  private final RowRange range;
  private final NonDataRows nonDataRows;
  private final ColumnReader[] columns;
  private final boolean keepBlank;
  private long blankRows;
  private long firstBlankLine;

  public RowReader(Sheet sheet, List<Column> wanted) {
    this.sheet = sheet;
    for (String name : sheet.errors().settings().codeColumns()) {
      if (sheet.allColumns().positions(name).length == 0) {
        throw sheet
            .errors()
            .inFile(
                "there is no column "
                    + FileErrors.printable(name)
                    + ", which is declared to hold codes");
      }
    }
    range = new RowRange(sheet);
    columns =
        wanted.stream().map(c -> new ColumnReader(c, sheet, range)).toArray(ColumnReader[]::new);
    nonDataRows = new NonDataRows(sheet, wanted, range);
    keepBlank = sheet.errors().settings().is("blank-rows", "keep");
  }

  public boolean next() throws IOException {
    while (range.next()) {
      if (!keepBlank && sheet.isBlank()) {
        if (blankRows++ == 0) {
          firstBlankLine = sheet.cells().line();
        }
      } else if (nonDataRows.isData()) {
        sheet.checkRow(range);
        for (ColumnReader column : columns) {
          column.advance();
        }
        range.accepted();
        return true;
      }
    }
    return false;
  }

  /** Tells of what may have been misread so far. Under a policy it quotes no cell. */
  public List<String> warnings() {
    return Stream.concat(
            range.warnings().stream(),
            Stream.of(columns).flatMap(column -> column.warnings().all().stream()))
        .toList();
  }

  /** Tells what only a node's owner needs to hear, since no query will show it. */
  public List<String> ownersWarnings() {
    return Stream.concat(
            blankRowsNote().stream(),
            Stream.of(columns).flatMap(column -> column.warnings().encoding().stream()).limit(1))
        .toList();
  }

  /** Tells of a cell of a column that was read as Windows-1252 for want of a declared encoding. */
  public Optional<String> encodingNote(int column) {
    return columns[column].warnings().encoding();
  }

  private Optional<String> blankRowsNote() {
    FileErrors errors = sheet.errors();
    if (blankRows == 0 || errors.settings().get("blank-rows").isPresent()) {
      return Optional.empty();
    }
    return Optional.of(
        (errors.file() + ", line " + firstBlankLine + ": rows with nothing in any cell")
            + (" are left out of the public row count (" + blankRows + " in all); use ")
            + (errors.setting("blank-rows", "keep") + " if they are records with gaps, or ")
            + (errors.setting("blank-rows", "skip") + " if they are not"));
  }

  public NumberReader.Reading classify(int column) {
    return columns[column].classify();
  }

  /** Returns a cell as an ISO date, or nothing if it is none for certain. */
  public String asDate(int column) {
    return columns[column].asDate();
  }

  @Override
  public @Nullable BigDecimal number(int column) {
    return columns[column].number();
  }

  @Override
  public @Nullable String text(int column) {
    return columns[column].text();
  }

  /** Returns the number that a cell spells, whatever the type of its column. */
  @Override
  public @Nullable BigDecimal spelled(int column) {
    return columns[column].spelled();
  }

  @Override
  public @Nullable TextForms forms(int column) {
    String text = text(column);
    return text == null ? null : TextForms.of(text, spelled(column));
  }

  @Override
  public double approximate(int column) {
    return columns[column].approximate();
  }
}
