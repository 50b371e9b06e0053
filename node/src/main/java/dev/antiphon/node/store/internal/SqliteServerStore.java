package dev.antiphon.node.store.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.common.internal.Sha256;
import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerStore;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The server's committed attempts and its releases. */
public final class SqliteServerStore implements ServerStore {
  static final String COMMIT = "commit";
  private static final String RELEASE = "release";

  /** The release of one round of a fit, which no list shows. */
  private static final String FIT_ROUND = "fit round";

  /** The mark of a fit that has a round committed or released, and is not released itself. */
  static final String FIT = "fit";

  private static final String COMPILED = "compiled";
  private static final String LISTING = "listing";
  private static final int FORMAT = 1;
  private static final int MAX_LISTED_QUERY = 2000;

  /**
   * A release in a list. One from before lists were kept has no time and no analyst.
   *
   * @param analyst who paid for it, or "" for the operator
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Listing(
      String id,
      @Nullable String time,
      @Nullable String analyst,
      String query,
      BigDecimal epsilon,
      @Nullable Delta delta) {
    static Listing of(Release release, @Nullable String time, @Nullable String analyst) {
      String title = release.result().title();
      String query =
          title.codePointCount(0, title.length()) <= MAX_LISTED_QUERY
              ? title
              : title.substring(0, title.offsetByCodePoints(0, MAX_LISTED_QUERY)) + "...";
      return new Listing(
          release.id(),
          time,
          analyst,
          query,
          release.result().epsilon().value(),
          release.result().delta());
    }
  }

  private final Database database;
  private @Nullable Analysts analysts;

  public SqliteServerStore(Database database) {
    this.database = database;
  }

  public synchronized Analysts analysts() {
    if (analysts == null) {
      analysts = new Analysts(database);
    }
    return analysts;
  }

  @Override
  public Optional<String> chargeAnalyst(Request request, String fingerprint) {
    return analysts().charge(request.analyst(), request.id(), fingerprint, mostCost(request));
  }

  /** Returns why {@link #chargeAnalyst} is bound to refuse, so that no user works in vain. */
  public Optional<String> objection(Request request) {
    if (database.read(records -> records.has(UnfinishedRounds.CLOSED, request.id()))) {
      return Optional.of(
          "round " + request.id() + " was closed for good by a restore or a switch; use a new id");
    }
    return analysts().objection(request.analyst(), request.id(), mostCost(request));
  }

  private static BigDecimal mostCost(Request request) {
    int charges = request.security() == Security.ACTIVE ? request.maxCharges() : 1;
    return request.query().epsilon().value().multiply(new BigDecimal(charges));
  }

  @Override
  public void commit(String round, byte[] record) {
    String text = Base64.getEncoder().encodeToString(record);
    database.write(
        records -> {
          records.put(COMMIT, round, text);
          if (isOfFit(round)) {
            records.put(FIT, Release.queryOf(round), "");
          }
        });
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
          if (isOfFit(release.id())) {
            records.put(FIT_ROUND, release.id(), json);
            return;
          }
          records.remove(FIT, release.id());
          records.put(RELEASE, release.id(), json);
          String analyst =
              Analysts.payerIn(records, release.id()).map(Analysts.Payer::analyst).orElse("");
          Listing listing = Listing.of(release, Timestamps.now(), analyst);
          records.put(LISTING, release.id(), VersionedJson.toJson(listing, FORMAT));
        });
  }

  @Override
  public Optional<Release> release(String round) {
    return database
        .read(records -> records.get(isOfFit(round) ? FIT_ROUND : RELEASE, round))
        .map(Release::fromJson);
  }

  static boolean isOfFit(String round) {
    return !Release.queryOf(round).equals(round);
  }

  /**
   * Returns whether a query is committed or released, or a round of it is, and so is never compiled
   * again.
   */
  public boolean isSettled(String round) {
    return database.read(
        records ->
            records.has(COMMIT, round) || records.has(RELEASE, round) || records.has(FIT, round));
  }

  /**
   * Keeps what a round's SQL was compiled to. The same request must find its release even when the
   * users are away, or their policies have changed.
   */
  public void putCompiled(String round, String request, Query query) {
    String text = digest(request) + query.toJson();
    database.write(records -> records.put(COMPILED, round, text));
  }

  /** Forgets that, unless the round is settled. A failed query is free, so it may leave nothing. */
  public void dropCompiled(String round) {
    if (!isSettled(round)) {
      database.write(records -> records.remove(COMPILED, round));
    }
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

  /** Returns the ids of the latest releases, or of those before one, newest first. */
  public List<String> latest(Optional<String> before, int limit) {
    if (before.isPresent() && !database.read(records -> records.has(RELEASE, before.get()))) {
      throw new IllegalArgumentException("before must be the id of a release");
    }
    return database.read(records -> records.newestIds(RELEASE, before, limit));
  }

  /** Describes a release that exists. */
  public Listing listing(String round) {
    return database
        .read(records -> records.get(LISTING, round))
        .map(json -> VersionedJson.fromJson(json, FORMAT, Listing.class, LISTING))
        .orElseGet(() -> Listing.of(release(round).orElseThrow(), null, null));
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
