package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Optional;

/** What kind of {@link Model} is fitted. */
public enum Family {
  /** A number, by least squares. */
  @JsonProperty("linear")
  LINEAR(""),
  /** One of two outcomes. */
  @JsonProperty("logistic")
  LOGISTIC("odds ratio"),
  /** A count. */
  @JsonProperty("poisson")
  POISSON("rate ratio"),
  /** The time to an event, with a baseline that is constant on a few pieces of time. */
  @JsonProperty("hazards")
  HAZARDS("hazard ratio");

  private final String ratio;

  Family(String ratio) {
    this.ratio = ratio;
  }

  /** Returns what the exponential of a coefficient is called, where that is usual. */
  public Optional<String> ratio() {
    return Optional.of(ratio).filter(name -> !name.isEmpty());
  }
}
