package dev.antiphon.protocol.round.internal.store;

import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.ServerStore;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The server's state in maps. */
public final class MemoryServerStore implements ServerStore {
  private final Map<String, byte[]> commits = new LinkedHashMap<>();
  private final Map<String, Release> releases = new HashMap<>();

  @Override
  public void commit(String round, byte[] record) {
    commits.put(round, record);
  }

  @Override
  public List<byte[]> commits() {
    return List.copyOf(commits.values());
  }

  @Override
  public void publish(Release release) {
    releases.put(release.id(), release);
    commits.remove(release.id());
  }

  @Override
  public Optional<Release> release(String round) {
    return Optional.ofNullable(releases.get(round));
  }
}
