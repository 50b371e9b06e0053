package dev.antiphon.simulator.internal.trial;

import dev.antiphon.simulator.internal.experiment.Field;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;

/**
 * What one trial or more measured.
 *
 * @param moments the observations of each column; those of the noise width are squares
 * @param counts a {@link Density}'s cells, or none
 */
public record Findings(Map<Field, Moments> moments, long[] counts) {
  Findings merge(Findings other) {
    Map<Field, Moments> both = new EnumMap<>(Field.class);
    both.putAll(moments);
    other.moments.forEach((field, more) -> both.merge(field, more, Moments::merge));
    long[] sums = new long[counts.length];
    Arrays.setAll(sums, cell -> counts[cell] + other.counts[cell]);
    return new Findings(both, sums);
  }
}
