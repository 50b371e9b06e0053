package dev.antiphon.node.http.internal;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The time in which the API's certificate is valid. */
public record CertificateTerm(Instant start, Instant end) {
  private static final Duration NOTICE = Duration.ofDays(14);

  /** Returns whether clients refuse it. */
  public boolean isInvalid(Instant now) {
    return now.isAfter(end) || now.isBefore(start);
  }

  /**
   * Says what its owner must do. Notice comes 14 days ahead, or for a short term in its last
   * quarter.
   */
  public Optional<String> warning(Instant now) {
    Duration left = Duration.between(now, end);
    if (left.isNegative()) {
      return Optional.of(
          "the HTTPS certificate expired at "
              + end
              + ", so clients refuse it; renew http.certificate");
    } else if (now.isBefore(start)) {
      return Optional.of(
          "the HTTPS certificate is not valid before " + start + "; check this machine's clock");
    }
    return left.compareTo(NOTICE) < 0
            && left.compareTo(Duration.between(start, end).dividedBy(4)) < 0
        ? Optional.of(
            "the HTTPS certificate expires at " + end + "; renew http.certificate before then")
        : Optional.empty();
  }
}
