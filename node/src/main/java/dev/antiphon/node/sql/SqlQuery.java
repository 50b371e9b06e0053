package dev.antiphon.node.sql;

import dev.antiphon.node.sql.internal.ColumnTypes;
import dev.antiphon.node.sql.internal.ParsedSql;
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
import java.util.LinkedHashMap;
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

  private SqlQuery(String text, @Nullable Formula formula, Epsilon epsilon) {
    this.formula = formula;
    this.text = text;
    this.epsilon = epsilon;
  }

  /** Reads a query that spends this epsilon in all, and refuses one that is not in the language. */
  public static SqlQuery of(String text, Epsilon epsilon) {
    Objects.requireNonNull(ParsedSql.of(text));
    return new SqlQuery(text, null, epsilon);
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
        ColumnSchema.of(new Column(column, boundsType(ends), true)).withBounds(min, max));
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
    Map<String, String> names = new LinkedHashMap<>();
    parsed.columns().forEach(column -> names.put(Column.fold(column.text()), column.text()));
    if (unit.protectsPeople()) {
      names.putIfAbsent(Column.fold(unit.person()), unit.person());
    }
    ColumnTypes types = new ColumnTypes(parsed);
    Stream.of(declared, offered)
        .flatMap(schema -> schema.columns().stream())
        .forEach(column -> types.suggest(column.name(), column.type()));
    bounds.forEach((column, ends) -> types.suggest(column, boundsType(ends)));
    types.infer(false);
    keys.forEach((column, groups) -> types.suggest(column, ColumnTypes.common(groups)));
    types.infer(true);
    if (formula != null) {
      parsed.bareOutputs().forEach(column -> types.suggest(column, Column.Type.NUMBER));
    }
    List<ColumnSchema> schema =
        names.values().stream().map(name -> column(name, types.of(name), offered)).toList();
    try {
      Select select = parsed.select(schema, types::coerce, unit, quantileBins);
      select = exactCase ? select.withExactCase() : select;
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
            new ExpressionException(column, "there is no column " + column + list));
      }
    }
    if (unit.protectsPeople() && !folded.contains(Column.fold(unit.person()))) {
      throw new IllegalArgumentException("there is no person column " + unit.person() + list);
    }
    for (String column : Stream.concat(bounds.keySet().stream(), keys.keySet().stream()).toList()) {
      if (!folded.contains(column)) {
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
        exactCase);
  }

  private ParsedSql parse() {
    return formula == null ? ParsedSql.of(text) : formula.parsed.sql();
  }

  /** What the analyst gives comes first, then its schema, and then the policies. */
  private ColumnSchema column(String name, Column.Type type, Schema offered) {
    String folded = Column.fold(name);
    List<ColumnSchema> known =
        Stream.of(declared, offered).flatMap(schema -> schema.column(name).stream()).toList();
    boolean gaps =
        !folded.equals(Column.fold(unit.person()))
            && (known.isEmpty() || known.get(known.size() - 1).gaps());
    List<ColumnSchema> alike = known.stream().filter(one -> one.type() == type).toList();
    ColumnSchema column =
        new ColumnSchema(
            name,
            type,
            gaps,
            alike.stream().flatMap(one -> Stream.ofNullable(one.bounds())).findFirst().orElse(null),
            keys.getOrDefault(
                folded,
                alike.stream()
                    .map(ColumnSchema::keys)
                    .filter(list -> !list.isEmpty())
                    .findFirst()
                    .orElse(List.of())));
    List<String> ends = bounds.get(folded);
    return ends == null ? column : column.withBounds(ends.get(0), ends.get(1));
  }

  private static Column.Type boundsType(List<String> ends) {
    return Column.Type.DATE.accepts(ends.get(0)) ? Column.Type.DATE : Column.Type.NUMBER;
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
    change.accept(copy);
    return copy;
  }
}
