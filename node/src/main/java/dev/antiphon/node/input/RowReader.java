package dev.antiphon.node.input;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cursor over a sheet's data rows, seen through the wanted columns. */
final class RowReader implements Row {
  private final Sheet sheet;
  private final FalseRows falseRows;
  private final ColumnReader[] columns;

  RowReader(Sheet sheet, List<Column> wanted) {
    this.sheet = sheet;
    columns = wanted.stream().map(c -> new ColumnReader(c, sheet)).toArray(ColumnReader[]::new);
    falseRows = new FalseRows(sheet, wanted);
  }

  boolean next() throws IOException {
    while (sheet.next()) {
      if (falseRows.isData()) {
        for (ColumnReader column : columns) {
          column.advance();
        }
        return true;
      }
    }
    return false;
  }

  NumberReader.Reading classify(int column) {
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
