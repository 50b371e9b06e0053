package dev.antiphon.node.sql;

import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.estimate.internal.Answer;
import dev.antiphon.protocol.estimate.internal.NoisyTotals;
import dev.antiphon.protocol.estimate.internal.PartNoise;
import dev.antiphon.protocol.estimate.internal.PartReader;
import dev.antiphon.protocol.estimate.internal.Readout;
import dev.antiphon.protocol.law.internal.HourglassNoise;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.HourglassPlan;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.totals.internal.Part;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads a query's answer from its totals before noise. Its intervals mean nothing. */
final class ExactAnswer {
  private static final PartNoise NO_NOISE =
      new PartNoise(
          new HourglassNoise(HourglassPlan.of(Epsilon.of(30), 1, 1)),
          Epsilon.of(30),
          Epsilon.of(30)) {
        @Override
        protected double offset() {
          return 0;
        }
      };

  private ExactAnswer() {}

  static Answer of(Select select, List<NamedRow> rows) {
    Readout readout = StatisticCompiler.compile(select).readout();
    Map<Part, NoisyTotals.Place> places = new HashMap<>();
    int start = 0;
    for (PartReader reader : readout.parts()) {
      places.put(reader.part(), new NoisyTotals.Place(start, NO_NOISE));
      start += (int) reader.part().dimension();
    }
    long count = select.unit().protectsPeople() ? Result.SECRET_ROWS : rows.size();
    return readout.answer().apply(new NoisyTotals(NamedRow.totals(select, rows), count, 1, places));
  }
}
