package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/**
 * The clauses of a query, with every name that it gives replaced by what that stands for. Its
 * columns have no types yet.
 */
public final class ParsedSql {
  /** The name of the one table. */
  public static final String TABLE = "data";

  public final Places places;

  final List<Select.Output> outputs = new ArrayList<>();
  final List<Expression> groups;
  final List<Select.Order> order;
  final Expression where;
  final Expression having;
  final Clauses clauses;
  final Relation.@Nullable ByPerson people;

  /** What the names that the query gives stand for, by their folded forms. */
  final Map<String, Expression> aliases;

  private final IdentityHashMap<Expression, Expression> definitions = new IdentityHashMap<>();

  private ParsedSql(String text, String table, Places places) {
    this.places = places;
    PlainSelect select = SqlSyntax.parse(text, places);
    TypedWords words = new TypedWords(places);
    FromReader reader = new FromReader(places, words);
    FromReader.Level level = reader.read(select, table);
    words.requireAllUsed();
    Relation from = level.from();
    clauses = level.clauses();
    people = from.people();
    aliases = reader.aliases;
    for (int i = 0; people != null && i < people.names().size(); i++) {
      definitions.put(people.names().get(i), people.values().get(i));
    }
    Set<String> names =
        clauses.outputs.stream()
            .map(Select.Output::name)
            .collect(Collectors.toCollection(HashSet::new));
    for (Select.Output output : clauses.outputs) {
      Expression value = from.resolve(output.value(), places);
      outputs.add(
          new Select.Output(
              output.name().isEmpty() ? unused(name(output), names) : output.name(), value));
      aliases.putIfAbsent(Column.fold(output.name()), value);
    }
    where = Relation.both(from.where(), from.resolve(clauses.where, places));
    groups = clauses.groups.stream().map(key -> from.resolve(key, places)).toList();
    having = from.resolve(clauses.having, places);
    order =
        clauses.order.stream()
            .map(
                key ->
                    new Select.Order(
                        from.resolve(key.value(), places), key.descending(), key.nullsFirst()))
            .toList();
    places.requireSmall(expressions().toList());
    if (clauses.rollup > 0 && groups.stream().distinct().count() < groups.size()) {
      throw places.error(
          places.find("ROLLUP"), "with ROLLUP, GROUP BY may have an expression only once");
    }
  }

  /**
   * Reads a query whose table may have a second name, and refuses one that is not in the language
   * with its place.
   */
  public static ParsedSql of(String text, String table) {
    return of(text, table, null);
  }

  /** The same for text that was put together, with what words a line and a column of it. */
  static ParsedSql of(String text, String table, Places.@Nullable Wording wording) {
    try {
      return new ParsedSql(text, table, new Places(text, wording));
    } catch (StackOverflowError e) {
      throw new IllegalArgumentException(
          "in the query: an expression may be at most "
              + Select.MAX_DEPTH
              + " levels deep; simplify it");
    }
  }

  /** Returns whether a subquery gives each person one row. */
  public boolean isPerPerson() {
    return people != null;
  }

  /** Returns whether the query gives this name to a column of its answer or of a subquery. */
  public boolean names(String name) {
    return aliases.containsKey(Column.fold(name));
  }

  /** Returns the first use of each of the table's columns. */
  public List<Expression> columns() {
    return (people == null ? expressions() : ofPeople())
        .flatMap(ParsedSql::nodes)
        .filter(e -> e.operator() == Operator.COLUMN)
        .distinct()
        .toList();
  }

  /** Returns the expressions that are conditions. */
  List<Expression> conditions() {
    return people == null
        ? List.of(where, having)
        : List.of(people.where(), people.having(), where, having);
  }

  /** Returns every expression. */
  Stream<Expression> expressions() {
    return Stream.of(
            ofPeople(),
            outputs.stream().map(Select.Output::value),
            Stream.of(where),
            groups.stream(),
            Stream.of(having),
            order.stream().map(Select.Order::value))
        .flatMap(each -> each);
  }

  /** Returns what a node stands for, if it is a column of the subquery of people. */
  Optional<Expression> definition(Expression column) {
    return Optional.ofNullable(definitions.get(column));
  }

  static Stream<Expression> nodes(Expression e) {
    return Stream.concat(Stream.of(e), e.operands().stream().flatMap(ParsedSql::nodes));
  }

  static String name(Select.Output output) {
    if (!output.name().isEmpty()) {
      return output.name();
    }
    return output.value().operator() == Operator.COLUMN
        ? output.value().text()
        : output.value().toString();
  }

  private Stream<Expression> ofPeople() {
    return people == null
        ? Stream.empty()
        : Stream.concat(
            people.values().stream(), Stream.of(people.key(), people.where(), people.having()));
  }

  /** Numbers a name that another column has. */
  private static String unused(String name, Set<String> taken) {
    String free = name;
    for (int copy = 2; !taken.add(free); copy++) {
      free = name + " " + copy;
    }
    return free;
  }
}
