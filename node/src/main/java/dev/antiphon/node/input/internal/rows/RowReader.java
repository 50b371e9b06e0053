package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A cursor over a sheet's data rows, seen through the wanted columns. */
public final class RowReader implements Row {
  private final Sheet sheet;
  private final NonDataRows nonDataRows;
  private final ColumnReader[] columns;
  private final boolean keepBlank;
  private long blankRows;
  private long firstBlankLine;

  public RowReader(Sheet sheet, List<Column> wanted) {
    this.sheet = sheet;
    columns = wanted.stream().map(c -> new ColumnReader(c, sheet)).toArray(ColumnReader[]::new);
    nonDataRows = new NonDataRows(sheet, wanted);
    keepBlank = sheet.errors().settings().is("blank-rows", "keep");
  }

  public boolean next() throws IOException {
    while (sheet.next()) {
      if (!keepBlank && sheet.isBlank()) {
        if (blankRows++ == 0) {
          firstBlankLine = sheet.cells().line();
        }
      } else if (nonDataRows.isData()) {
        for (ColumnReader column : columns) {
          column.advance();
        }
        return true;
      }
    }
    return false;
  }

  /** Tells of the blank rows so far that were left out with no setting to say so. */
  public Optional<String> warning() {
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

  @Override
  public @Nullable BigDecimal number(int column) {
    return columns[column].number();
  }

  @Override
  public @Nullable String text(int column) {
    return columns[column].text();
  }

  @Override
  public double approximate(int column) {
    return columns[column].approximate();
  }
}
