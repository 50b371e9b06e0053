package dev.antiphon.simulator.internal.trial;

import dev.antiphon.simulator.internal.experiment.Field;
import java.util.EnumMap;
import java.util.Map;
import org.hipparchus.stat.descriptive.StreamingStatistics;

/** Collects a trial's findings in constant memory. */
final class Observations {
  private final Map<Field, StreamingStatistics> streams = new EnumMap<>(Field.class);

  void add(Field field, double value) {
    streams
        .computeIfAbsent(
            field,
            unused ->
                StreamingStatistics.builder()
                    .moments(true)
                    .sumOfLogs(false)
                    .sumOfSquares(false)
                    .extrema(false)
                    .build())
        .addValue(value);
  }

  Findings findings(long... counts) {
    Map<Field, Moments> moments = new EnumMap<>(Field.class);
    streams.forEach(
        (field, s) -> moments.put(field, new Moments(s.getN(), s.getMean(), s.getVariance())));
    return new Findings(moments, counts);
  }
}
