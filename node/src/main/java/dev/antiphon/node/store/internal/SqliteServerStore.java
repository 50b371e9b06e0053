package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.Sha256;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.ServerStore;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** The server's committed attempts and its releases. */
public final class SqliteServerStore implements ServerStore {
  private static final String COMMIT = "commit";
  private static final String RELEASE = "release";
  private static final String COMPILED = "compiled";

  private final Database database;

  public SqliteServerStore(Database database) {
    this.database = database;
  }

  @Override
  public void commit(String round, byte[] record) {
    String text = Base64.getEncoder().encodeToString(record);
    database.write(records -> records.put(COMMIT, round, text));
  }

  @Override
  public List<byte[]> commits() {
    return database.read(records -> records.all(COMMIT)).stream()
        .map(Base64.getDecoder()::decode)
        .toList();
  }

  @Override
  public void publish(Release release) {
    String json = release.toJson();
    database.write(
        records -> {
          records.remove(COMMIT, release.id());
          records.put(RELEASE, release.id(), json);
        });
  }

  @Override
  public Optional<Release> release(String round) {
    return database.read(records -> records.get(RELEASE, round)).map(Release::fromJson);
  }

  /** Returns whether a round is committed or released, and so will never be run again. */
  public boolean isSettled(String round) {
    return database.read(records -> records.has(COMMIT, round) || records.has(RELEASE, round));
  }

  /**
   * Keeps what a round's SQL was compiled to. The same request must find its release even when the
   * users are away, or their policies have changed.
   */
  public void putCompiled(String round, String request, Query query) {
    String text = digest(request) + query.toJson();
    database.write(records -> records.put(COMPILED, round, text));
  }

  /** Returns what a round's SQL was compiled to, if that was this very request. */
  public Optional<Query> compiled(String round, String request) {
    String digest = digest(request);
    return database
        .read(records -> records.get(COMPILED, round))
        .filter(text -> text.startsWith(digest))
        .map(text -> Query.fromJson(text.substring(digest.length())));
  }

  private static String digest(String request) {
    return HexFormat.of().formatHex(Sha256.of(request));
  }

  /** Returns the ids of the latest releases, newest first. */
  public List<String> latest(int limit) {
    return database.read(records -> records.newestIds(RELEASE, limit));
  }

  /** Returns how many rounds are released. */
  public long released() {
    return database.read(records -> records.count(RELEASE));
  }

  /** Returns how many rounds are committed and not yet released. */
  public long open() {
    return database.read(records -> records.count(COMMIT));
  }
}
