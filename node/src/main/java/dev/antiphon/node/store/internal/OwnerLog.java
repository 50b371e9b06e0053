package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What was asked of a user, and what it did. Charges and the owner's own acts are kept for ever.
 * Whatever a server can cause for free is a note: notes are cut short, and only the latest stay.
 */
public final class OwnerLog {
  static final int MAX_NOTES = 1000;
  static final String RELEASE = "release";

  private static final int FORMAT = 1;
  private static final int MAX_NOTE_LENGTH = 1000;
  private static final int MAX_PAGE_LENGTH = 4 << 20;
  private static final int MAX_POINTS = 200;
  private static final String KEPT = "log";
  private static final String NOTE = "note";
  private static final String TOTAL = "total";
  private static final String LAST = "log";
  private static final String DROPPED = "dropped";

  enum Decision {
    ANSWERED,
    APPROVED,
    DENIED,
    PAUSED,
    RESUMED,
    CHANGED,
    RESTORED,
    REFUSED,
    WAITING,
    ACCEPTED;

    boolean isNote() {
      return this == REFUSED || this == WAITING || this == ACCEPTED;
    }
  }

  /**
   * Entries, newest first.
   *
   * @param next what to ask for entries before, or null after the last page
   * @param dropped how many notes have made room for newer ones
   */
  public record Page(List<LogEntry> entries, @Nullable Long next, long dropped) {}

  /** The ledger's total at some time, which is null for a charge from before the log. */
  public record Point(@Nullable String time, BigDecimal spent) {}

  private final Database database;

  /** The notes that the next word on the same inquiry replaces, so that a retry is one line. */
  private final Map<Inquiry, Long> provisional = new LinkedHashMap<>();

  OwnerLog(Database database) {
    this.database = database;
  }

  /** Enters the charges of a ledger that is older than its log, with what is known of them. */
  void migrate() {
    if (database.read(records -> records.has(TOTAL, LAST))) {
      return;
    }
    database.write(
        records -> {
          long number = 0;
          BigDecimal spent = BigDecimal.ZERO;
          for (LedgerEntry entry : SqliteUserStore.entriesIn(records)) {
            BigDecimal charge = entry.epsilon();
            spent = spent.add(charge);
            put(
                records,
                KEPT,
                new LogEntry(
                    ++number,
                    null,
                    "answered",
                    null,
                    entry.round(),
                    null,
                    null,
                    null,
                    null,
                    charge,
                    null,
                    null,
                    charge,
                    spent,
                    null,
                    null));
          }
          records.put(TOTAL, LAST, Long.toString(number));
        });
  }

  /** Adds an entry, within the caller's transaction. */
  void add(
      Records records,
      Decision decision,
      @Nullable Inquiry inquiry,
      @Nullable String reason,
      BigDecimal charge)
      throws SQLException {
    long number = nextNumber(records);
    Optional<Inquiry> asked =
        Optional.ofNullable(inquiry).map(whole -> decision.isNote() ? cut(whole) : whole);
    put(
        records,
        decision.isNote() ? NOTE : KEPT,
        new LogEntry(
            number,
            Timestamps.now(),
            decision.name().toLowerCase(Locale.ROOT),
            reason,
            asked.map(Inquiry::round).orElse(null),
            asked.map(Inquiry::analyst).orElse(null),
            Optional.ofNullable(inquiry)
                .map(Inquiry::circumstances)
                .map(Inquiry.Circumstances::purpose)
                .filter(why -> !why.isEmpty())
                .orElse(null),
            asked.map(Inquiry::query).orElse(null),
            asked.map(Inquiry::details).orElse(null),
            asked.map(Inquiry::epsilon).orElse(null),
            asked.map(Inquiry::delta).orElse(null),
            asked.map(Inquiry::mu).orElse(null),
            charge,
            SqliteUserStore.spentIn(records),
            null,
            null));
    if (inquiry != null) {
      // Each attempt has its own circumstances.
      replaceProvisional(records, inquiry.with(null), decision, number);
    }
    if (decision.isNote() && records.count(NOTE) > MAX_NOTES) {
      records.remove(NOTE, records.leastId(NOTE));
      records.put(TOTAL, DROPPED, Long.toString(count(records, DROPPED) + 1));
    }
  }

  /** Adds an entry that is about no query, within the caller's transaction. */
  static void addEvent(
      Records records, Decision decision, String subject, List<String> details, BigDecimal charge)
      throws SQLException {
    put(
        records,
        KEPT,
        new LogEntry(
            nextNumber(records),
            Timestamps.now(),
            decision.name().toLowerCase(Locale.ROOT),
            subject,
            null,
            null,
            null,
            null,
            details,
            null,
            null,
            null,
            charge,
            SqliteUserStore.spentIn(records),
            null,
            null));
  }

  private static long nextNumber(Records records) throws SQLException {
    long number = count(records, LAST) + 1;
    records.put(TOTAL, LAST, Long.toString(number));
    return number;
  }

  private void replaceProvisional(Records records, Inquiry inquiry, Decision decision, long number)
      throws SQLException {
    Long earlier = provisional.remove(inquiry);
    // A transaction that was rolled back leaves its number to the next entry.
    if (earlier != null && isAbout(records, earlier, inquiry) && earlier != number) {
      records.remove(NOTE, key(earlier));
    }
    if (decision == Decision.WAITING || decision == Decision.ACCEPTED) {
      provisional.put(inquiry, number);
    }
    if (provisional.size() > SqliteDataOwner.MAX_AWAITED) {
      provisional.remove(provisional.keySet().iterator().next());
    }
  }

  private static boolean isAbout(Records records, long note, Inquiry inquiry) throws SQLException {
    return records
        .get(NOTE, key(note))
        .filter(json -> inquiry.round().equals(parse(json).id()))
        .isPresent();
  }

  /** Returns at most so many entries below a number, and fewer if their releases are long. */
  public Page page(long before, int limit) {
    return database.read(
        records -> {
          List<LogEntry> found =
              Stream.concat(
                      records.below(KEPT, key(before), limit + 1).stream(),
                      records.below(NOTE, key(before), limit + 1).stream())
                  .map(OwnerLog::parse)
                  .sorted(Comparator.comparingLong(LogEntry::number).reversed())
                  .toList();
          List<LogEntry> shown = new ArrayList<>();
          int length = 0;
          while (shown.size() < Math.min(limit, found.size()) && length < MAX_PAGE_LENGTH) {
            LogEntry entry = withRelease(records, found.get(shown.size()));
            length += entry.release() == null ? 0 : entry.release().length();
            shown.add(entry);
          }
          Long next = shown.size() < found.size() ? shown.get(shown.size() - 1).number() : null;
          return new Page(shown, next, count(records, DROPPED));
        });
  }

  /** Returns the total at up to 200 entries, evenly spread from the first to the last. */
  public List<Point> spending() {
    return database.read(
        records -> {
          long last = count(records, LAST);
          Map<Long, Point> points = new LinkedHashMap<>();
          for (long i = 0; i < MAX_POINTS; i++) {
            long before = 2 + (last - 1) * i / (MAX_POINTS - 1);
            for (String json : records.below(KEPT, key(before), 1)) {
              LogEntry entry = parse(json);
              points.put(entry.number(), new Point(entry.time(), entry.spent()));
            }
          }
          return List.copyOf(points.values());
        });
  }

  private static LogEntry withRelease(Records records, LogEntry entry) throws SQLException {
    String round = entry.id();
    if (round == null || !entry.decision().equals("answered")) {
      return entry;
    }
    return entry.withRelease(
        SqliteUserStore.entryIn(records, round).filter(LedgerEntry::released).isPresent()
            && !records.has(UnfinishedRounds.CLOSED, round),
        records.get(RELEASE, round).orElse(null));
  }

  private static Inquiry cut(Inquiry inquiry) {
    String details = String.join("; ", inquiry.details());
    return new Inquiry(
        inquiry.round(),
        inquiry.fingerprint(),
        inquiry.analyst(),
        cut(inquiry.query()),
        details.length() <= MAX_NOTE_LENGTH ? inquiry.details() : List.of(cut(details)),
        inquiry.epsilon(),
        inquiry.delta(),
        inquiry.mu());
  }

  private static String cut(String text) {
    return text.codePointCount(0, text.length()) <= MAX_NOTE_LENGTH
        ? text
        : text.substring(0, text.offsetByCodePoints(0, MAX_NOTE_LENGTH)) + "...";
  }

  private static void put(Records records, String kind, LogEntry entry) throws SQLException {
    records.put(kind, key(entry.number()), VersionedJson.toJson(entry, FORMAT));
  }

  private static LogEntry parse(String json) {
    return VersionedJson.fromJson(json, FORMAT, LogEntry.class, "log entry");
  }

  private static long count(Records records, String what) throws SQLException {
    return records.get(TOTAL, what).map(Long::parseLong).orElse(0L);
  }

  /** Sorts as text in the order of the numbers. */
  private static String key(long number) {
    String digits = Long.toString(number);
    return "0".repeat(19 - digits.length()) + digits;
  }
}
