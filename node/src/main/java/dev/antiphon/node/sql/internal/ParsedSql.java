package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.statement.select.GroupByElement;
import net.sf.jsqlparser.statement.select.Limit;
import net.sf.jsqlparser.statement.select.OrderByElement;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.SelectItem;
import org.jspecify.annotations.Nullable;

/**
 * The clauses of a query, with aliases and ordinals replaced by what they stand for. Its columns
 * have no types yet.
 */
public final class ParsedSql {
  public final Places places;

  private final List<Select.Output> outputs = new ArrayList<>();
  private final List<Expression> groups = new ArrayList<>();
  private final List<Select.Order> order = new ArrayList<>();
  private final Map<String, Expression> aliases = new HashMap<>();
  private final Expression where;
  private final Expression having;
  private final int limit;

  private ParsedSql(String text, Places places) {
    this.places = places;
    PlainSelect select = SqlSyntax.parse(text, places);
    ExpressionReader reader = new ExpressionReader(places, table(select));
    for (SelectItem<?> item : select.getSelectItems()) {
      Expression value = reader.read(item.getExpression());
      String alias =
          item.getAlias() == null ? null : ExpressionReader.unquoted(item.getAlias().getName());
      if (alias != null) {
        if (alias.isBlank() || item.getAlias().getAliasColumns() != null) {
          throw places.error(item, "AS takes one name");
        }
        aliases.put(Column.fold(alias), value);
      }
      outputs.add(new Select.Output(alias == null ? "" : alias, value));
    }
    where = select.getWhere() == null ? Expression.TRUE : reader.read(select.getWhere());
    GroupByElement groupBy = select.getGroupBy();
    if (groupBy != null) {
      if (!groupBy.toString().equals("GROUP BY " + groupBy.getGroupByExpressionList())) {
        throw places.error(places.find("GROUP"), "GROUP BY takes only a list of expressions");
      }
      for (Object key : (List<?>) groupBy.getGroupByExpressionList()) {
        groups.add(named(reader.read(key)));
      }
    }
    having =
        select.getHaving() == null ? Expression.TRUE : withAliases(reader.read(select.getHaving()));
    for (OrderByElement key :
        Objects.requireNonNullElse(select.getOrderByElements(), List.<OrderByElement>of())) {
      Expression value = reader.read(key.getExpression());
      order.add(
          new Select.Order(
              value.operands().isEmpty() ? named(value) : withAliases(value),
              !key.isAsc(),
              key.getNullOrdering() == OrderByElement.NullOrdering.NULLS_FIRST));
    }
    limit = limit(select.getLimit());
    requireNothingElse(select);
    checkSize();
  }

  /** Reads a query, and refuses one that is not in the language with its place. */
  public static ParsedSql of(String text) {
    return of(text, null);
  }

  /** The same for text that was put together, with what words a line and a column of it. */
  static ParsedSql of(String text, Places.@Nullable Wording wording) {
    try {
      return new ParsedSql(text, new Places(text, wording));
    } catch (StackOverflowError e) {
      throw new IllegalArgumentException(
          "in the query: an expression may be at most "
              + Select.MAX_DEPTH
              + " levels deep; simplify it");
    }
  }

  /** Returns the expressions that are conditions. */
  List<Expression> conditions() {
    return List.of(where, having);
  }

  /** Returns every expression. */
  Stream<Expression> expressions() {
    return Stream.of(
            outputs.stream().map(Select.Output::value),
            Stream.of(where),
            groups.stream(),
            Stream.of(having),
            order.stream().map(Select.Order::value))
        .flatMap(each -> each);
  }

  /** Returns the columns that it shows as they are. */
  public Stream<String> bareOutputs() {
    return outputs.stream()
        .map(Select.Output::value)
        .filter(e -> e.operator() == Operator.COLUMN)
        .map(Expression::text);
  }

  /** Returns the first use of each column. */
  public List<Expression> columns() {
    return expressions()
        .flatMap(ParsedSql::nodes)
        .filter(e -> e.operator() == Operator.COLUMN)
        .distinct()
        .toList();
  }

  /** Returns the query over these columns, with each expression passed through {@code typed}. */
  public Select select(
      List<ColumnSchema> schema,
      UnaryOperator<Expression> typed,
      PrivacyUnit unit,
      int quantileBins) {
    return new Select(
        schema,
        outputs.stream()
            .map(output -> new Select.Output(name(output), typed.apply(output.value())))
            .toList(),
        typed.apply(where),
        groups.stream().map(typed).distinct().toList(),
        typed.apply(having),
        order.stream()
            .map(
                key ->
                    new Select.Order(typed.apply(key.value()), key.descending(), key.nullsFirst()))
            .toList(),
        limit,
        unit,
        quantileBins);
  }

  static Stream<Expression> nodes(Expression e) {
    return Stream.concat(Stream.of(e), e.operands().stream().flatMap(ParsedSql::nodes));
  }

  /** A tree may share its branches, so nothing may walk it before its size is known. */
  private void checkSize() {
    checkSize(expressions().toList());
  }

  private void checkSize(List<Expression> all) {
    try {
      Select.requireSmall(all);
    } catch (ExpressionException e) {
      throw places.locate(e);
    }
  }

  private static String name(Select.Output output) {
    if (!output.name().isEmpty()) {
      return output.name();
    }
    return output.value().operator() == Operator.COLUMN
        ? output.value().text()
        : output.value().toString();
  }

  /** Returns what an ordinal or an alias stands for, and anything else as it is. */
  private Expression named(Expression e) {
    if (e.operator() == Operator.NUMBER) {
      if (!e.text().matches("[1-9][0-9]{0,8}") || Integer.parseInt(e.text()) > outputs.size()) {
        throw places.locate(
            new ExpressionException(e, "a column's number must be from 1 to " + outputs.size()));
      }
      return outputs.get(Integer.parseInt(e.text()) - 1).value();
    }
    return e.operator() == Operator.COLUMN ? aliases.getOrDefault(Column.fold(e.text()), e) : e;
  }

  private Expression withAliases(Expression e) {
    checkSize(List.of(e));
    if (e.operator() == Operator.AGGREGATE || groups.contains(e)) {
      return e;
    }
    return e.operator() == Operator.COLUMN ? named(e) : places.rebuild(e, this::withAliases);
  }

  /** Returns the name by which the query calls the table. */
  private String table(PlainSelect select) {
    if (select.getJoins() != null && !select.getJoins().isEmpty()) {
      throw places.error(
          select.getJoins().get(0),
          "a join is not supported, since each user has one table, data; join the tables before the node loads them");
    }
    if (select.getFromItem() instanceof net.sf.jsqlparser.schema.Table table
        && ExpressionReader.unquoted(table.getFullyQualifiedName()).equalsIgnoreCase("data")
        && table
            .toString()
            .equals(table.getFullyQualifiedName() + Objects.toString(table.getAlias(), ""))
        && (table.getAlias() == null || table.getAlias().getAliasColumns() == null)) {
      return table.getAlias() == null
          ? "data"
          : ExpressionReader.unquoted(table.getAlias().getName());
    }
    throw places.error(select.getFromItem(), "there is one table; write FROM data");
  }

  private int limit(@Nullable Limit clause) {
    if (clause == null) {
      return Integer.MAX_VALUE;
    } else if (clause.getRowCount() instanceof LongValue count
        && clause.toString().strip().equals("LIMIT " + count)) {
      return count.getBigIntegerValue().min(BigInteger.valueOf(Integer.MAX_VALUE)).intValue();
    }
    throw places.error(clause, "LIMIT takes one whole number");
  }

  /**
   * The parser knows dozens of other clauses. A query has none if it prints the same without them.
   */
  private void requireNothingElse(PlainSelect select) {
    PlainSelect plain = new PlainSelect();
    plain.setSelectItems(select.getSelectItems());
    plain.setFromItem(select.getFromItem());
    plain.setWhere(select.getWhere());
    plain.setGroupByElement(select.getGroupBy());
    plain.setHaving(select.getHaving());
    plain.setOrderByElements(select.getOrderByElements());
    plain.setLimit(select.getLimit());
    String whole = select.toString();
    int differs = Arrays.mismatch(whole.toCharArray(), plain.toString().toCharArray());
    if (differs >= 0) {
      String word =
          whole.substring(whole.lastIndexOf(' ', Math.min(differs, whole.length() - 1)) + 1)
              .split("[ (]", 2)[0];
      throw places.error(
          places.find(word),
          word
              + " is not supported; a query has SELECT, FROM, WHERE, GROUP BY, HAVING, ORDER BY and LIMIT");
    }
  }
}
