package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fit as the table of a CSV file. Every row carries the warnings, so that they travel with it.
 */
final class FitTable {
  private FitTable() {}

  static ResultTable of(ModelFit fit) {
    List<String> columns =
        new ArrayList<>(List.of("term", "estimate", "standardError", "noiseError", "low", "high"));
    fit.family()
        .ratio()
        .ifPresent(named -> columns.addAll(List.of("ratio", "ratioLow", "ratioHigh")));
    columns.add("warning");
    List<List<ResultTable.Cell>> rows =
        fit.coefficients().stream()
            .map(
                one ->
                    Stream.<@Nullable Object>of(
                            one.term(),
                            one.estimate(),
                            one.standardError(),
                            one.noiseError(),
                            one.low(),
                            one.high(),
                            one.ratio(),
                            one.ratioLow(),
                            one.ratioHigh(),
                            String.join(" ", fit.warnings()))
                        .filter(Objects::nonNull)
                        .map(value -> new ResultTable.Cell(value, null))
                        .toList())
            .toList();
    return new ResultTable(columns, rows, List.of(), PrivacyUnit.ROW);
  }
}
