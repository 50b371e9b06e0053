package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.estimate.internal.PartReader;
import dev.antiphon.protocol.estimate.internal.Readout;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.totals.internal.Grouping;
import dev.antiphon.protocol.totals.internal.Part;
import dev.antiphon.protocol.totals.internal.Program;
import java.util.List;

/** A statistic's two halves: what a user runs, and how anyone reads the noisy totals. */
public record CompiledStatistic(Program program, Readout readout) {
  static CompiledStatistic of(Grouping grouping, RowCode code, RowValue group, Readout readout) {
    List<Part> parts = readout.parts().stream().map(PartReader::part).toList();
    return new CompiledStatistic(
        new Program(grouping, code.instructions(), group.line(), parts), readout);
  }
}
