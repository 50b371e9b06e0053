package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.ResultTable;
import java.util.List;

/** What the noisy totals say. */
public record Answer(
    List<Estimate> estimates, List<List<ResultTable.Cell>> table, List<String> notes) {
  Answer(List<Estimate> estimates) {
    this(estimates, List.of(), List.of());
  }
}
