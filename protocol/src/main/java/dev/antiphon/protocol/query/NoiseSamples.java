package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.util.List;

/**
 * Independent samples of the noise alone, for research. It reads no data, and each sample is drawn
 * at the whole epsilon.
 *
 * @param samples how many one round draws
 * @param sensitivity the scale of the noise, from 1e-50 to 1e50
 */
public record NoiseSamples(
    @JsonProperty(required = true) int samples, @JsonProperty(required = true) double sensitivity)
    implements Statistic {
  /** Refuses sizes outside the stated ranges. */
  public NoiseSamples {
    Checks.size("samples in a round", samples, 1, MAX_DIMENSION);
    if (!(sensitivity >= 1e-50 && sensitivity <= 1e50)) {
      throw new IllegalArgumentException("the sensitivity must be from 1e-50 to 1e50");
    }
  }

  @Override
  public List<Column> columns() {
    return List.of();
  }

  @Override
  public int dimension() {
    return samples;
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
