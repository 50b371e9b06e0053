package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.expression.SqlText;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A SQL query as the users get it: typed expression trees, from which each works out the bounds,
 * the groups and the sensitivity itself. {@code dev.antiphon.node.sql.SqlQuery} makes one from
 * text, and a {@link Query} checks it.
 *
 * @param schema the columns that it reads, the person column among them
 * @param outputs the columns of the answer
 * @param where the rows that count
 * @param groups what the rows are grouped by
 * @param having the groups that are shown, judged on the noisy table
 * @param order how they are sorted, likewise
 * @param limit the most that are shown
 * @param unit what is protected
 * @param quantileBins how many bins a quantile is read from: 16, 256, 4096 or 65536
 * @param exactCase whether letter case matters in text, though never in the ids of people
 * @param offset how many of the sorted groups are skipped
 * @param rollup how many of the last groups stand in ROLLUP, which adds their subtotals
 * @param nullKeys whether NULL is a key of every group that may be NULL
 * @param perPerson the subquery whose rows it reads in place of the table's, or null
 */
public record Select(
    @JsonProperty(required = true) List<ColumnSchema> schema,
    @JsonProperty(required = true) List<Output> outputs,
    @JsonProperty(required = true) Expression where,
    @JsonProperty(required = true) List<Expression> groups,
    @JsonProperty(required = true) Expression having,
    @JsonProperty(required = true) List<Order> order,
    @JsonProperty(required = true) int limit,
    @JsonProperty(required = true) PrivacyUnit unit,
    @JsonProperty(required = true) int quantileBins,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) @JsonSetter(nulls = Nulls.AS_EMPTY)
        boolean exactCase,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) @JsonSetter(nulls = Nulls.AS_EMPTY) int offset,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) @JsonSetter(nulls = Nulls.AS_EMPTY) int rollup,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) @JsonSetter(nulls = Nulls.AS_EMPTY)
        boolean nullKeys,
    @JsonInclude(JsonInclude.Include.NON_NULL) @JsonSetter(nulls = Nulls.SET)
        @Nullable PerPerson perPerson)
    implements Statistic {
  /** The most nodes that all the expressions may have together. */
  public static final int MAX_NODES = 2000;

  /** How deep an expression may be. */
  public static final int MAX_DEPTH = 64;

  /**
   * A column of the answer.
   *
   * @param name its header
   * @param value an expression of groups and aggregates
   */
  public record Output(
      @JsonProperty(required = true) String name,
      @JsonProperty(required = true) Expression value) {}

  /**
   * A key to sort the answer by.
   *
   * @param value an expression of groups and aggregates
   * @param descending whether the greatest comes first
   * @param nullsFirst whether NULL comes first
   */
  public record Order(
      @JsonProperty(required = true) Expression value, boolean descending, boolean nullsFirst) {}

  /** Copies the lists, and refuses a query beyond the limits of size. */
  public Select {
    schema = new Schema(schema, unit.person()).columns();
    outputs = List.copyOf(outputs);
    groups = List.copyOf(groups);
    order = List.copyOf(order);
    Checks.size("columns in the answer", outputs.size(), 1, MAX_NODES);
    Checks.size("rows in LIMIT", limit, 0, Integer.MAX_VALUE);
    Checks.size("rows in OFFSET", offset, 0, Integer.MAX_VALUE);
    Checks.size("groups in ROLLUP", rollup, 0, groups.size());
    if (perPerson != null && (!unit.protectsPeople() || unit.maxRows() != 1)) {
      throw new IllegalArgumentException(
          "with one row a person, the unit must be a person with one row");
    }
    if (!List.of(16, 256, 4096, 65_536).contains(quantileBins)) {
      throw new IllegalArgumentException(
          "a quantile has 16, 256, 4096 or 65536 bins, not " + quantileBins);
    }
    List<Expression> all = new ArrayList<>(groups);
    all.addAll(List.of(where, having));
    outputs.forEach(output -> all.add(output.value()));
    order.forEach(key -> all.add(key.value()));
    if (perPerson != null) {
      all.addAll(perPerson.expressions());
    }
    requireSmall(all);
  }

  /** A query with no subquery, offset, subtotal or group for NULL. */
  public Select(
      List<ColumnSchema> schema,
      List<Output> outputs,
      Expression where,
      List<Expression> groups,
      Expression having,
      List<Order> order,
      int limit,
      PrivacyUnit unit,
      int quantileBins,
      boolean exactCase) {
    this(
        schema,
        outputs,
        where,
        groups,
        having,
        order,
        limit,
        unit,
        quantileBins,
        exactCase,
        0,
        0,
        false,
        null);
  }

  /** The same, where letter case is ignored. */
  public Select(
      List<ColumnSchema> schema,
      List<Output> outputs,
      Expression where,
      List<Expression> groups,
      Expression having,
      List<Order> order,
      int limit,
      PrivacyUnit unit,
      int quantileBins) {
    this(schema, outputs, where, groups, having, order, limit, unit, quantileBins, false);
  }

  /** Returns a copy in which letter case matters. */
  public Select withExactCase() {
    return new Select(
        schema,
        outputs,
        where,
        groups,
        having,
        order,
        limit,
        unit,
        quantileBins,
        true,
        offset,
        rollup,
        nullKeys,
        perPerson);
  }

  /** Refuses expressions beyond the limits of size and depth, in time that those limits bound. */
  public static void requireSmall(List<Expression> all) {
    int nodes = 0;
    for (Expression one : all) {
      nodes = count(one, 1, nodes);
    }
  }

  @Override
  public List<Column> columns() {
    return schema.stream().map(ColumnSchema::column).toList();
  }

  @Override
  public int dimension() {
    return StatisticCompiler.compile(this).program().dimension();
  }

  /** Returns the number of parts, each of which gets an equal share. */
  @Override
  public int epsilonShares() {
    return Math.max(1, StatisticCompiler.compile(this).program().parts().size());
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }

  /** Returns it as SQL. */
  @Override
  public String toString() {
    List<String> shown =
        outputs.stream()
            .map(
                one ->
                    one.value()
                        + (List.of(one.name(), SqlText.name(one.name()))
                                .contains(one.value().toString())
                            ? ""
                            : " AS " + SqlText.name(one.name())))
            .toList();
    List<String> sorted =
        order.stream()
            .map(
                key ->
                    key.value()
                        + (key.descending() ? " DESC" : "")
                        + (key.nullsFirst() ? " NULLS FIRST" : ""))
            .toList();
    List<Object> keys = new ArrayList<>(groups.subList(0, groups.size() - rollup));
    if (rollup > 0) {
      keys.add("ROLLUP(" + SqlText.list(groups.subList(keys.size(), groups.size())) + ")");
    }
    return ("SELECT " + SqlText.list(shown))
        + (" FROM " + (perPerson == null ? "data" : perPerson.toSql(unit.person())))
        + SqlText.clause("WHERE", where)
        + (keys.isEmpty() ? "" : " GROUP BY " + SqlText.list(keys))
        + SqlText.clause("HAVING", having)
        + (order.isEmpty() ? "" : " ORDER BY " + SqlText.list(sorted))
        + (limit == Integer.MAX_VALUE ? "" : " LIMIT " + limit)
        + (offset == 0 ? "" : " OFFSET " + offset);
  }

  private static int count(Expression e, int depth, int before) {
    if (depth > MAX_DEPTH) {
      throw new ExpressionException(
          e, "an expression may be at most " + MAX_DEPTH + " levels deep; simplify it");
    } else if (before == MAX_NODES) {
      throw new ExpressionException(
          e, "a query may have at most " + MAX_NODES + " names, values and operations; split it");
    }
    int nodes = before + 1;
    for (Expression operand : e.operands()) {
      nodes = count(operand, depth + 1, nodes);
    }
    return nodes;
  }
}
