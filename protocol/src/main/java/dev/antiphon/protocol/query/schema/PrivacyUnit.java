package dev.antiphon.protocol.query.schema;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.query.internal.Checks;

/**
 * What a query protects: one replaced row, with row counts public; or all the rows of one person at
 * one user, added or removed, with row counts secret.
 *
 * @param person the column that says whose row it is, or empty for a row
 * @param maxRows the most rows of one person that count
 */
public record PrivacyUnit(
    @JsonProperty(required = true) String person, @JsonProperty(required = true) int maxRows) {
  /** One replaced row. */
  public static final PrivacyUnit ROW = new PrivacyUnit("", 1);

  private static final int MAX_ROWS = 10_000;

  /** Refuses a limit outside 1 to 10,000. */
  public PrivacyUnit {
    Checks.size("rows of one person", maxRows, 1, person.isEmpty() ? 1 : MAX_ROWS);
  }

  /** Returns whether the unit is a person. */
  public boolean protectsPeople() {
    return !person.isEmpty();
  }

  /** Returns how many times a row must be added or removed to get to a neighbouring table. */
  public int steps() {
    return protectsPeople() ? maxRows : 2;
  }
}
