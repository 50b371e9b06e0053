package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What a ledger remembers of how its node was set up. Each change goes into the owner's log by the
 * transaction that remembers it, so one that a crash cuts off is found at the next start.
 */
public final class LedgerMemory {
  private static final int FORMAT = 1;
  private static final String SEEN = "seen";
  private static final String POLICY = "policy";

  /**
   * A policy as it held.
   *
   * @param settings what its file said, by key
   * @param active whether the node required active security
   * @param collusion the least collusion bound that it required
   */
  public record Required(Map<String, String> settings, boolean active, int collusion) {
    private Map<String, String> inWords() {
      Map<String, String> words = new TreeMap<>(settings);
      words.put("the mode in force", active ? "active" : "passive");
      words.put("the least collusion bound in force", Integer.toString(collusion));
      return words;
    }
  }

  private final Database database;

  public LedgerMemory(Database database) {
    this.database = database;
  }

  /** Returns the policy that held last, unless the node has never run under this release. */
  public Optional<Required> required() {
    return database.read(records -> records.get(SEEN, POLICY)).map(LedgerMemory::parse);
  }

  /** Remembers the policy that holds from now on. */
  public void require(Required now) {
    see(
        POLICY,
        VersionedJson.toJson(now, FORMAT),
        before -> differences(parse(before).inWords(), now.inWords()));
  }

  /**
   * Remembers a subject's state, and logs how it differs from the last. The first is no change.
   *
   * @param changesSince words the differences from an earlier state
   */
  public void see(String subject, String state, Function<String, List<String>> changesSince) {
    Optional<String> before = database.read(records -> records.get(SEEN, subject));
    if (!before.equals(Optional.of(state))) {
      List<String> changes = before.map(changesSince).orElse(List.of());
      write(subject, changes, records -> records.put(SEEN, subject, state));
    }
  }

  /** Logs a change of which nothing is remembered here. */
  public void log(String subject, List<String> changes) {
    write(subject, changes, records -> {});
  }

  private void write(String subject, List<String> changes, Database.Write remember) {
    new OwnerLog(database).migrate();
    database.write(
        records -> {
          remember.to(records);
          if (!changes.isEmpty()) {
            OwnerLog.addEvent(
                records, OwnerLog.Decision.CHANGED, subject, changes, BigDecimal.ZERO);
          }
        });
  }

  private static List<String> differences(Map<String, String> before, Map<String, String> now) {
    return Stream.concat(before.keySet().stream(), now.keySet().stream())
        .distinct()
        .sorted()
        .filter(key -> !Objects.equals(before.get(key), now.get(key)))
        .map(
            key ->
                "%s: from %s to %s"
                    .formatted(
                        key, before.getOrDefault(key, "not set"), now.getOrDefault(key, "not set")))
        .toList();
  }

  private static Required parse(String json) {
    return VersionedJson.fromJson(json, FORMAT, Required.class, "remembered policy");
  }
}
