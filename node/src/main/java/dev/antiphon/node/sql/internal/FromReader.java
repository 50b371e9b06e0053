package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import net.sf.jsqlparser.expression.Alias;
import net.sf.jsqlparser.statement.select.FromItem;
import net.sf.jsqlparser.statement.select.ParenthesedSelect;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.SelectItem;
import net.sf.jsqlparser.statement.select.WithItem;

/** Reads a SELECT with what it selects from: the table, a subquery, or one that WITH names. */
final class FromReader {
  /** A SELECT, whose names are those of a relation's columns. */
  record Level(Clauses clauses, Relation from) {}

  /** What the names that subqueries give stand for, by their folded forms. */
  final Map<String, Expression> aliases = new HashMap<>();

  private final Places places;
  private final TypedWords words;
  private final Map<String, String> spellings = new HashMap<>();

  /** The subqueries of WITH that nothing has read yet. */
  private final IdentityHashMap<Relation, Object> unread = new IdentityHashMap<>();

  FromReader(Places places, TypedWords words) {
    this.places = places;
    this.words = words;
  }

  /** {@code table} is a second name of the table. */
  Level read(PlainSelect select, String table) {
    Map<String, Relation> tables = new HashMap<>(Map.of(ParsedSql.TABLE, Relation.TABLE));
    tables.put(Column.fold(table), Relation.TABLE);
    Level level = level(select, tables, false);
    if (!unread.isEmpty()) {
      throw places.error(
          unread.values().iterator().next(),
          "nothing reads this subquery; name it after FROM, or leave it out");
    }
    return level;
  }

  private Level level(PlainSelect select, Map<String, Relation> outer, boolean isSubquery) {
    if (select.getJoins() != null && !select.getJoins().isEmpty()) {
      throw places.error(select.getJoins().get(0), SqlSyntax.NO_JOINS);
    }
    Map<String, Relation> tables =
        with(Objects.requireNonNullElse(select.getWithItemsList(), List.of()), outer);
    FromItem item = select.getFromItem();
    Alias alias = item == null ? null : item.getAlias();
    String name = "";
    Relation from = null;
    if (item instanceof ParenthesedSelect subquery) {
      from =
          subquery(
              subquery,
              tables,
              alias == null || alias.getAliasColumns() == null
                  ? List.of()
                  : alias.getAliasColumns().stream().map(column -> name(column.name)).toList());
    } else if (item instanceof net.sf.jsqlparser.schema.Table table
        && table.getNameParts().size() == 1) {
      name = name(table.getName());
      from = tables.get(Column.fold(name));
    }
    if (from == null) {
      throw places.error(item, "there is one table; write FROM data");
    }
    unread.remove(from);
    ExpressionReader reader =
        new ExpressionReader(
            places, words, alias == null ? name : name(alias.getName()), spellings);
    return new Level(new Clauses(select, reader, words, isSubquery), from);
  }

  private Map<String, Relation> with(List<WithItem<?>> items, Map<String, Relation> outer) {
    words.use(items.isEmpty() ? "" : "WITH");
    Map<String, Relation> tables = new HashMap<>(outer);
    for (WithItem<?> item : items) {
      if (!(item.getParenthesedStatement() instanceof ParenthesedSelect subquery)) {
        throw places.error(places.find("WITH"), "WITH takes only a SELECT");
      }
      List<SelectItem<?>> names = Objects.requireNonNullElse(item.getWithItemList(), List.of());
      Relation relation =
          subquery(
              subquery, tables, names.stream().map(column -> name(column.toString())).toList());
      unread.put(relation, subquery);
      tables.put(Column.fold(name(item.getAliasName())), relation);
    }
    return tables;
  }

  private Relation subquery(
      ParenthesedSelect subquery, Map<String, Relation> tables, List<String> names) {
    if (!(subquery.getSelect() instanceof PlainSelect select)) {
      throw places.error(subquery, "a subquery must be one SELECT");
    }
    Level level = level(select, tables, true);
    boolean distinct = select.getDistinct() != null;
    words.use(distinct ? "DISTINCT" : "");
    Relation relation = level.from().select(level.clauses(), distinct, names, places, subquery);
    aliases.putAll(relation.columns());
    return relation;
  }

  private String name(String typed) {
    words.use(typed);
    return ExpressionReader.unquoted(typed);
  }
}
