package dev.antiphon.protocol.round.internal.terms;

import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.totals.internal.Program;
import java.util.List;

/**
 * A proposed query, compiled. Whatever made it need not be trusted: a user certifies this program
 * for this price, charges this price, and runs this program on the columns that its policy has
 * judged.
 *
 * @param title the query in words, for the owner
 * @param particulars what the title leaves out
 */
public record UserQuery(
    Statistic statistic,
    Program program,
    Price price,
    Mechanism mechanism,
    List<Long> narrowSteps,
    String title,
    List<String> particulars) {

  public UserQuery {
    if (!program.unit().equals(statistic.unit())) {
      throw new IllegalStateException("the program must protect what the policy is asked about");
    }
  }
}
