package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cursor over a sheet's data rows, seen through the wanted columns. */
public final class RowReader implements Row {
  private final Sheet sheet;
  private final NonDataRows nonDataRows;
  private final ColumnReader[] columns;

  public RowReader(Sheet sheet, List<Column> wanted) {
    this.sheet = sheet;
    columns = wanted.stream().map(c -> new ColumnReader(c, sheet)).toArray(ColumnReader[]::new);
    nonDataRows = new NonDataRows(sheet, wanted);
  }

  public boolean next() throws IOException {
    while (sheet.next()) {
      if (nonDataRows.isData()) {
        for (ColumnReader column : columns) {
          column.advance();
        }
        return true;
      }
    }
    return false;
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
