package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.List;
import java.util.Optional;

/** A release as its participants get it. */
final class ReleaseNotice {
  /** Every user's name for every user would make a round's traffic quadratic. */
  private static final int MAX_NAMES = 100;

  private static final int MAX_LENGTH = Message.Published.MAX_LENGTH;

  private ReleaseNotice() {}

  /** Returns nothing for a release that is too long. */
  static Optional<Message.Published> of(Release release, int dimension) {
    // No estimate is shorter than this, so a long vector is not written out just to be measured.
    if (release.result().estimates().size() > MAX_LENGTH / 32) {
      return Optional.empty();
    }
    String json = withFewNames(release).toJson();
    if (json.length() > MAX_LENGTH) {
      return Optional.empty();
    }
    // Traffic is public, so it should not even show how many digits the estimates have.
    long block = 2048 + 128L * dimension;
    long padded = Math.min(MAX_LENGTH, (json.length() + block - 1) / block * block);
    return Optional.of(new Message.Published(json + " ".repeat((int) padded - json.length())));
  }

  private static Release withFewNames(Release release) {
    return release.participants().size() + release.absent().size() + release.refusals().size()
            <= MAX_NAMES
        ? release
        : new Release(
            release.id(),
            release.fingerprint(),
            release.result(),
            List.of(),
            List.of(),
            List.of(),
            release.attempts(),
            release.bytes());
  }
}
