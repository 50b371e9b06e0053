package dev.antiphon.node.sql;

import dev.antiphon.node.sql.internal.Declarations;
import dev.antiphon.node.sql.internal.ParsedSql;
import dev.antiphon.node.sql.internal.SelectBinder;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A query in SQL or as a {@link Formula}, with what the analyst declares beside it. It is
 * immutable: {@code with} methods copy it.
 *
 * <pre>{@code
 * SqlQuery.of("SELECT ward, AVG(age) FROM data GROUP BY ward", Epsilon.of(1))
 *     .withBounds("age", Bounds.of(0, 100)).withKeys("ward", List.of("east", "west")).compile();
 * }</pre>
 */
public final class SqlQuery {
  /** The column that {@code SITE()} reads. A node that allows it offers it, with its own name. */
  public static final String SITE = "SITE()";

  private final String text;

  private final @Nullable Formula formula;
  private final Epsilon epsilon;
  private final Map<String, List<String>> bounds = new TreeMap<>();
  private final Map<String, List<String>> keys = new TreeMap<>();
  private Schema declared = Schema.NONE;
  private PrivacyUnit unit = PrivacyUnit.ROW;
  private Mechanism mechanism = Mechanism.ring();
  private Loss loss = Loss.squared();
  private @Nullable Delta delta;
  private int quantileBins = 256;
  private boolean exactCase;
  private boolean nullKeys;
  private boolean otherCodes;
  private String table = ParsedSql.TABLE;

  private SqlQuery(String text, @Nullable Formula formula, Epsilon epsilon) {
    this.formula = formula;
    this.text = text;
    this.epsilon = epsilon;
  }

  /** Reads a query that spends this epsilon in all, and refuses one that is not in the language. */
  public static SqlQuery of(String text, Epsilon epsilon) {
    return of(text, ParsedSql.TABLE, epsilon);
  }

  /** Reads a query likewise, in which the table has a second name beside {@code data}. */
  public static SqlQuery of(String text, String table, Epsilon epsilon) {
    Objects.requireNonNull(ParsedSql.of(text, table));
    return new SqlQuery(text, null, epsilon).changed(copy -> copy.table = table);
  }

  /**
   * Starts a query of a model or of survival curves. A model also needs a {@link #withDelta delta}.
   */
  public static SqlQuery of(Formula formula, Epsilon epsilon) {
    Objects.requireNonNull(formula.parsed.sql());
    return new SqlQuery("", formula, epsilon);
  }

  /**
   * Reads what {@link #toJson} wrote, and refuses a field that is unknown or has the wrong kind of
   * value.
   */
  public static SqlQuery fromJson(String json) {
    return SqlJson.read(json);
  }

  /** Sets what a number column is clamped to where it is aggregated. */
  public SqlQuery withBounds(String column, Bounds range) {
    return withBounds(column, range.min().toPlainString(), range.max().toPlainString());
  }

  /** Sets a column's bounds, as numbers or as ISO dates. */
  public SqlQuery withBounds(String column, String min, String max) {
    List<String> ends = List.of(min.strip(), max.strip());
    Objects.requireNonNull(
        ColumnSchema.of(new Column(column, Declarations.boundsType(ends), true))
            .withBounds(min, max));
    return changed(copy -> copy.bounds.put(Column.fold(column), ends));
  }

  /** Sets the groups of a column. Rows with any other value are left out. */
  public SqlQuery withKeys(String column, List<String> groups) {
    if (groups.isEmpty()) {
      throw new IllegalArgumentException(column + " needs at least one key");
    }
    return changed(copy -> copy.keys.put(Column.fold(column), List.copyOf(groups)));
  }

  /** Declares columns. What it leaves out comes from the users' policies, or from the query. */
  public SqlQuery withSchema(Schema schema) {
    return changed(copy -> copy.declared = Schema.of(schema.columns()));
  }

  /**
   * Protects all the rows that have one value in a column, of which at most {@code maxRows} count.
   */
  public SqlQuery withPerson(String column, int maxRows) {
    PrivacyUnit person =
        new PrivacyUnit(new Column(column, Column.Type.TEXT, false).name(), maxRows);
    return changed(copy -> copy.unit = person);
  }

  /** Sets how many bins a quantile is read from: 16, 256 (the default), 4096 or 65536. */
  public SqlQuery withQuantileBins(int bins) {
    return changed(copy -> copy.quantileBins = bins);
  }

  /** Tells text apart by its letter case, which by default is ignored. */
  public SqlQuery withExactCase() {
    return changed(copy -> copy.exactCase = true);
  }

  /**
   * Lets a column that is only grouped, and that only its keys make a number, hold other codes too,
   * as a file of diagnoses does. They count as NULL. It is no part of the JSON, since a server has
   * every column's type from the users' policies.
   */
  public SqlQuery withOtherCodes() {
    return changed(copy -> copy.otherCodes = true);
  }

  /** Makes NULL a key of every group, so that rows with a gap are not left out. */
  public SqlQuery withNullKeys() {
    return changed(copy -> copy.nullKeys = true);
  }

  /**
   * Returns whether a subquery gives each person one row, so that no limit on a person's rows
   * applies.
   */
  public boolean isPerPerson() {
    return parse().isPerPerson();
  }

  /** Makes the noise Gaussian, with this delta beside epsilon; or with null, not. */
  public SqlQuery withDelta(@Nullable Delta beside) {
    return changed(copy -> copy.delta = beside);
  }

  /** Sets the mechanism: by default, ring. */
  public SqlQuery withMechanism(Mechanism how) {
    return changed(copy -> copy.mechanism = how);
  }

  /** Sets the loss that the staircases are shaped for: by default, squared error. */
  public SqlQuery withLoss(Loss cost) {
    return changed(copy -> copy.loss = cost);
  }

  /**
   * Returns the query that a round runs. A column that is not declared takes its type from how it
   * is used.
   *
   * @throws IllegalArgumentException with the place in the query, and the way out
   */
  public Query compile() {
    return compile(Schema.NONE);
  }

  /** Returns the query that a round runs among users who offer these columns. */
  public Query compile(Schema offered) {
    ParsedSql parsed = parse();
    if (!offered.columns().isEmpty()) {
      requireColumns(parsed, offered.columns().stream().map(ColumnSchema::name).toList());
    }
    try {
      Select select =
          new SelectBinder(
                  parsed,
                  new Declarations(bounds, keys, declared, offered),
                  unit,
                  formula != null,
                  otherCodes)
              .select(quantileBins, exactCase, nullKeys);
      return new Query(
          formula == null ? select : formula.statistic(select), epsilon, mechanism, loss, delta);
    } catch (ExpressionException e) {
      throw parsed.places.locate(e);
    }
  }

  /** Refuses a query that reads or declares a column which is not among these, and lists them. */
  public void requireColumns(List<String> real) {
    requireColumns(parse(), real);
  }

  private void requireColumns(ParsedSql parsed, List<String> real) {
    Set<String> folded = real.stream().map(Column::fold).collect(Collectors.toSet());
    String list = "; the columns are " + String.join(", ", real);
    for (Expression column : parsed.columns()) {
      if (!folded.contains(Column.fold(column.text()))) {
        throw parsed.places.locate(
            new ExpressionException(
                column,
                column.text().equalsIgnoreCase(SITE)
                    ? "SITE() needs nodes whose policy has by-site = true, and none here has"
                    : "there is no column " + column + list));
      }
    }
    if (unit.protectsPeople() && !folded.contains(Column.fold(unit.person()))) {
      throw new IllegalArgumentException("there is no person column " + unit.person() + list);
    }
    for (String column : Stream.concat(bounds.keySet().stream(), keys.keySet().stream()).toList()) {
      if (!folded.contains(column) && !parsed.names(column)) {
        throw new IllegalArgumentException(
            "bounds or keys are given for " + column + ", and there is no such column" + list);
      }
    }
  }

  /** Returns the form that the HTTP API takes as a {@code query}. */
  public String toJson() {
    return SqlJson.write(
        text,
        formula,
        new Query(SqlJson.ANY, epsilon, mechanism, loss, delta),
        bounds,
        keys,
        declared,
        unit,
        quantileBins,
        exactCase,
        nullKeys,
        table);
  }

  private ParsedSql parse() {
    return formula == null ? ParsedSql.of(text, table) : formula.parsed.sql();
  }

  private SqlQuery changed(Consumer<SqlQuery> change) {
    SqlQuery copy = new SqlQuery(text, formula, epsilon);
    copy.bounds.putAll(bounds);
    copy.keys.putAll(keys);
    copy.declared = declared;
    copy.unit = unit;
    copy.mechanism = mechanism;
    copy.loss = loss;
    copy.delta = delta;
    copy.quantileBins = quantileBins;
    copy.exactCase = exactCase;
    copy.nullKeys = nullKeys;
    copy.otherCodes = otherCodes;
    copy.table = table;
    change.accept(copy);
    return copy;
  }
}
