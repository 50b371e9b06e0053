package dev.antiphon.node.deploy;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Analysts;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.PolicySummary;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The answer to {@code GET /v1/schema}. It comes from policies and ledgers alone.
 *
 * @param security the roster's mode
 * @param columns what SQL is compiled against: all that any user offers, with the widest bounds
 * @param analyst the caller, unless it is the operator
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
record SchemaJson(
    String server,
    String security,
    List<OfferedColumn> columns,
    List<User> users,
    List<String> absent,
    Analysts.@Nullable Account analyst) {

  /** A bound is a number, or an ISO date or timestamp. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record OfferedColumn(
      String name,
      String type,
      boolean gaps,
      @Nullable Object min,
      @Nullable Object max,
      List<String> keys,
      List<String> users) {}

  @JsonInclude(JsonInclude.Include.NON_NULL)
  record User(
      String name,
      @Nullable String person,
      @Nullable BigDecimal budget,
      @Nullable BigDecimal remaining,
      @Nullable BigDecimal maxEpsilon,
      int minUsers,
      int minCollusion,
      String security,
      String approval,
      boolean paused,
      Status.@Nullable Gaussian gaussian) {}

  static SchemaJson of(
      RosterFile file, Map<PartyId, PolicySummary> offers, Analysts.@Nullable Account analyst) {
    Roster roster = file.roster();
    Schema union = Schema.union(offers.values().stream().map(PolicySummary::schema).toList());
    return new SchemaJson(
        roster.member(PartyId.SERVER).name(),
        EnumWords.of(file.security()),
        union.columns().stream().map(column -> column(column, roster, offers)).toList(),
        offers.entrySet().stream()
            .map(offer -> user(roster, offer.getKey(), offer.getValue()))
            .toList(),
        roster.names(roster.users().stream().filter(user -> !offers.containsKey(user)).toList()),
        analyst);
  }

  private static OfferedColumn column(
      ColumnSchema column, Roster roster, Map<PartyId, PolicySummary> offers) {
    Bounds bounds = column.bounds();
    return new OfferedColumn(
        column.name(),
        EnumWords.of(column.type()),
        column.gaps(),
        bounds == null ? null : bound(bounds.min(), column),
        bounds == null ? null : bound(bounds.max(), column),
        column.keys(),
        roster.names(
            offers.entrySet().stream()
                .filter(offer -> offer.getValue().schema().column(column.name()).isPresent())
                .map(Map.Entry::getKey)
                .toList()));
  }

  private static Object bound(BigDecimal value, ColumnSchema column) {
    if (column.type() == Column.Type.TIMESTAMP) {
      return Instant.EPOCH.plus(value.longValue(), ChronoUnit.MICROS).toString();
    }
    return column.type() == Column.Type.DATE
        ? LocalDate.ofEpochDay(value.intValue()).toString()
        : value;
  }

  private static User user(Roster roster, PartyId user, PolicySummary policy) {
    String person = policy.schema().person();
    BigDecimal left = policy.budgetLeft();
    return new User(
        roster.member(user).name(),
        person.isEmpty() ? null : person,
        policy.budget(),
        left == null ? null : left.stripTrailingZeros(),
        policy.maxEpsilon(),
        policy.minUsers(),
        Math.min(policy.minCollusion(), roster.userCount() - 1),
        EnumWords.of(policy.security()),
        OwnerRoutes.approval(policy.approvesEach()),
        policy.paused(),
        Status.Gaussian.of(policy.gaussian()));
  }
}
