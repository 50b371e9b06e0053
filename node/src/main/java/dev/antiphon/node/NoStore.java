package dev.antiphon.node;

import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.ServerStore;
import java.util.List;
import java.util.Optional;

/** The store of a server that never restarts and never sees an id twice, and so keeps nothing. */
final class NoStore implements ServerStore {
  @Override
  public void commit(String round, byte[] record) {}

  @Override
  public List<byte[]> commits() {
    return List.of();
  }

  @Override
  public void publish(Release release) {}

  @Override
  public Optional<Release> release(String round) {
    return Optional.empty();
  }
}
