package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.node.store.internal.OwnerLog.Decision;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.DataOwner.Consent;
import dev.antiphon.protocol.round.Inquiry;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * The owner's pause switch and approvals. Only the owner can free an id for another inquiry, so
 * what it approves by an id is what it has read under that id.
 */
public final class SqliteDataOwner implements DataOwner {
  static final int MAX_AWAITED = 200;
  static final int MAX_AWAITED_OF_ONE = 20;

  private static final int FORMAT = 1;
  private static final String AWAITED = "awaited";
  private static final String APPROVED = "approved";
  private static final String DENIED = "denied";

  /** An inquiry, and when the owner was first asked about it. */
  public record Filed(String time, Inquiry inquiry) {}

  private final SqliteUserStore store;
  private final Database database;
  private final OwnerLog log;
  private final BooleanSupplier manual;

  /** Brings an older ledger's log up to date. */
  public SqliteDataOwner(SqliteUserStore store, BooleanSupplier manual) {
    this.store = store;
    database = store.database;
    log = store.log;
    this.manual = manual;
    log.migrate();
  }

  public OwnerLog log() {
    return log;
  }

  @Override
  public boolean isPaused() {
    return store.isPaused();
  }

  public synchronized void setPaused(boolean paused) {
    if (paused != isPaused()) {
      store.setPaused(paused);
    }
  }

  @Override
  public boolean approvesEach() {
    return manual.getAsBoolean();
  }

  @Override
  public synchronized Consent consent(Inquiry inquiry) {
    Consent consent = answer(inquiry);
    if (consent == Consent.GIVEN) {
      store.beforeAccepting();
    }
    return consent;
  }

  private Consent answer(Inquiry inquiry) {
    String round = inquiry.round();
    if (filed(DENIED, round).isPresent()) {
      return Consent.DENIED;
    } else if (!approvesEach()) {
      return Consent.GIVEN;
    }
    Optional<Filed> approved = filed(APPROVED, round);
    Optional<Filed> known = approved.or(() -> filed(AWAITED, round));
    if (known.isPresent() && !isSame(known.get().inquiry(), inquiry)) {
      return Consent.ASKED_OTHERWISE;
    } else if (known.isPresent()) {
      return approved.isPresent() ? Consent.GIVEN : Consent.AWAITED;
    }
    List<Filed> awaited = awaited();
    if (awaited.size() >= MAX_AWAITED
        || awaited.stream().filter(one -> one.inquiry().analyst().equals(inquiry.analyst())).count()
            >= MAX_AWAITED_OF_ONE) {
      return Consent.TOO_MANY;
    }
    database.write(
        records -> {
          put(records, AWAITED, new Filed(Timestamps.now(), inquiry));
          log.add(records, Decision.WAITING, inquiry, null, BigDecimal.ZERO);
        });
    return Consent.AWAITED;
  }

  /** A crash between this and the charge costs the approval, never a charge without one. */
  @Override
  public synchronized boolean useConsent(Inquiry inquiry) {
    String round = inquiry.round();
    Optional<Filed> approved = filed(APPROVED, round);
    boolean given =
        approvesEach()
            ? approved.filter(one -> isSame(one.inquiry(), inquiry)).isPresent()
            : filed(DENIED, round).isEmpty();
    if (given && approved.or(() -> filed(AWAITED, round)).isPresent()) {
      database.write(records -> forget(records, round));
    }
    return given;
  }

  @Override
  public List<String> undecided() {
    return approvesEach() ? database.read(records -> records.ids(AWAITED)) : List.of();
  }

  @Override
  public void onRefused(Inquiry inquiry, String reason) {
    database.write(records -> log.add(records, Decision.REFUSED, inquiry, reason, BigDecimal.ZERO));
  }

  @Override
  public void onUnused(Inquiry inquiry) {
    String reason = "the round stopped before any row was read";
    database.write(
        records -> log.add(records, Decision.ACCEPTED, inquiry, reason, BigDecimal.ZERO));
  }

  /** Returns the inquiries that wait for the owner, oldest first. */
  public List<Filed> awaited() {
    return all(AWAITED);
  }

  /** Returns how many inquiries wait for the owner. */
  public long countAwaited() {
    return approvesEach() ? database.read(records -> records.count(AWAITED)) : 0;
  }

  /** Forgets every approval and every inquiry that waits. What was denied stays so. */
  static void voidApprovals(Records records) throws SQLException {
    for (String kind : List.of(AWAITED, APPROVED)) {
      for (String round : records.ids(kind)) {
        records.remove(kind, round);
      }
    }
  }

  /** Returns those that are approved and not yet charged. */
  public List<Filed> approved() {
    return all(APPROVED);
  }

  /** Records the owner's answer, which it may change until the charge, if there is such a round. */
  public synchronized Optional<Filed> decide(String round, boolean approve) {
    String kind = approve ? APPROVED : DENIED;
    Optional<Filed> open =
        filed(AWAITED, round).or(() -> filed(approve ? DENIED : APPROVED, round));
    open.ifPresent(
        one ->
            database.write(
                records -> {
                  forget(records, round);
                  put(records, kind, one);
                  Decision decision = approve ? Decision.APPROVED : Decision.DENIED;
                  log.add(records, decision, one.inquiry(), null, BigDecimal.ZERO);
                }));
    return filed(kind, round);
  }

  private static boolean isSame(Inquiry filed, Inquiry asked) {
    return filed.fingerprint().equals(asked.fingerprint())
        && filed.analyst().equals(asked.analyst())
        && filed.details().equals(asked.details());
  }

  private List<Filed> all(String kind) {
    return database.read(records -> records.all(kind)).stream()
        .map(SqliteDataOwner::parse)
        .toList();
  }

  private Optional<Filed> filed(String kind, String round) {
    return database.read(records -> records.get(kind, round)).map(SqliteDataOwner::parse);
  }

  private static Filed parse(String json) {
    return VersionedJson.fromJson(json, FORMAT, Filed.class, "approval");
  }

  private static void put(Records records, String kind, Filed filed) throws SQLException {
    records.put(kind, filed.inquiry().round(), VersionedJson.toJson(filed, FORMAT));
  }

  private static void forget(Records records, String round) throws SQLException {
    for (String kind : List.of(AWAITED, APPROVED, DENIED)) {
      records.remove(kind, round);
    }
  }
}
