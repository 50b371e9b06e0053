package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.totals.internal.Part;
import java.util.Map;

/** What one part's totals mean, in the data's units. */
public interface PartReader {
  Part part();

  /** Returns what is added up, in words. */
  String name();

  /** Returns the size of a step, in the data's units. */
  double sensitivity();

  /** Returns the root mean square errors of what is read from it, for a group of so many rows. */
  Map<String, Double> errors(PartNoise noise, long rows);
}
