package dev.antiphon.node.http.internal;

import io.prometheus.metrics.core.metrics.Counter;
import java.util.List;

/** Counts the checks against cheating that failed, by the user that saw each. */
public final class FailedChecks {
  private final Counter counter =
      Counter.builder()
          .name("antiphon_failed_checks_total")
          .help("Checks against cheating that failed")
          .labelNames("seen_by")
          .withoutExemplars()
          .build();

  /** Starts these users at zero, so that a first failure shows as an increase. */
  public FailedChecks(List<String> users) {
    users.forEach(counter::initLabelValues);
  }

  public void count(String user) {
    counter.labelValues(user).inc();
  }

  public void addTo(Metrics metrics) {
    metrics.registry.register(counter);
  }
}
