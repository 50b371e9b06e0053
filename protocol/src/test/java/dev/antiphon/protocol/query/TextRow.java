package dev.antiphon.protocol.query;

import java.math.BigDecimal;
import java.util.List;

/** A row written as its cells with spaces between them; {@code _} is a gap. */
record TextRow(List<String> cells) implements Row {
  static Tally tally(Statistic statistic, String... rows) {
    Tally tally = statistic.newTally();
    for (String row : rows) {
      tally.add(new TextRow(List.of(row.split(" "))));
    }
    return tally;
  }

  @Override
  public BigDecimal number(int column) {
    return text(column) == null ? null : new BigDecimal(text(column));
  }

  @Override
  public String text(int column) {
    return cells.get(column).equals("_") ? null : cells.get(column);
  }
}
