package dev.antiphon.protocol.totals.internal.data;

import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.totals.internal.Program;

/** Rows that the library holds itself, and so can hand to the very program that was certified. */
public interface OwnRows extends UserData {
  void addTo(ProgramTally tally, Statistic statistic);

  default Tally tally(Statistic statistic, Program program) {
    ProgramTally tally = new ProgramTally(statistic, program);
    addTo(tally, statistic);
    return tally;
  }

  @Override
  default Tally tally(Statistic statistic) {
    ProgramTally tally = (ProgramTally) statistic.newTally();
    addTo(tally, statistic);
    return tally;
  }
}
