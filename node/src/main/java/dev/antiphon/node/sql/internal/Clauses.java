package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.statement.select.AllColumns;
import net.sf.jsqlparser.statement.select.AllTableColumns;
import net.sf.jsqlparser.statement.select.Fetch;
import net.sf.jsqlparser.statement.select.GroupByElement;
import net.sf.jsqlparser.statement.select.Limit;
import net.sf.jsqlparser.statement.select.OrderByElement;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.SelectItem;
import org.jspecify.annotations.Nullable;

/** The clauses of one SELECT, with its aliases and ordinals replaced by what they stand for. */
final class Clauses {
  /** An output's name is empty if it has no alias. */
  final List<Select.Output> outputs = new ArrayList<>();

  final List<Expression> groups = new ArrayList<>();
  final List<Select.Order> order = new ArrayList<>();
  final Expression where;
  final Expression having;

  /** Whether it selects {@code *}, which only a subquery may. */
  boolean star;

  int rollup;
  int limit = Integer.MAX_VALUE;
  int offset;

  private final Map<String, Expression> aliases = new HashMap<>();
  private final ExpressionReader reader;
  private final Places places;
  private final TypedWords words;

  Clauses(PlainSelect select, ExpressionReader reader, TypedWords words, boolean isSubquery) {
    this.reader = reader;
    this.words = words;
    places = reader.places;
    words.use("SELECT FROM");
    for (SelectItem<?> item : select.getSelectItems()) {
      if (isSubquery && item.getExpression() instanceof AllColumns all) {
        reader.qualifier(all instanceof AllTableColumns named ? named.getTable() : null);
        words.use("*");
        star = true;
      } else {
        output(item);
      }
    }
    where = condition("WHERE", select.getWhere());
    Optional.ofNullable(select.getGroupBy()).ifPresent(this::groups);
    having = withAliases(condition("HAVING", select.getHaving()));
    Optional.ofNullable(select.getOrderByElements()).ifPresent(this::order);
    rows(select);
  }

  private void output(SelectItem<?> item) {
    Expression value = reader.read(item.getExpression());
    String alias =
        item.getAlias() == null ? null : ExpressionReader.unquoted(item.getAlias().getName());
    if (alias != null) {
      if (alias.isBlank() || item.getAlias().getAliasColumns() != null) {
        throw places.error(item, "AS takes one name");
      }
      words.use(item.getAlias().getName());
      aliases.put(Column.fold(alias), value);
    }
    outputs.add(new Select.Output(alias == null ? "" : alias, value));
  }

  private Expression condition(String word, @Nullable Object node) {
    words.use(node == null ? "" : word);
    return node == null ? Expression.TRUE : reader.read(node);
  }

  private void groups(GroupByElement groupBy) {
    words.use("GROUP BY");
    for (Object key :
        Objects.<List<?>>requireNonNullElse(groupBy.getGroupByExpressionList(), List.of())) {
      if (rollup > 0) {
        throw places.error(key, "ROLLUP must be the last in GROUP BY");
      } else if (key instanceof Function call
          && call.getName().equalsIgnoreCase("ROLLUP")
          && call.getParameters() != null) {
        if (call.getParameters() instanceof ParenthesedExpressionList<?> list && list.size() > 1) {
          throw places.error(key, "ROLLUP takes a list of expressions, with no further brackets");
        }
        words.use("ROLLUP");
        call.getParameters().forEach(rolled -> groups.add(named(reader.read(rolled))));
        rollup = call.getParameters().size();
      } else {
        groups.add(named(reader.read(key)));
      }
    }
    if (groupBy.isMysqlWithRollup() && rollup == 0) {
      words.use("WITH ROLLUP");
      rollup = groups.size();
    }
  }

  private void order(List<OrderByElement> keys) {
    words.use("ORDER BY");
    for (OrderByElement key : keys) {
      words.use(
          key.isAsc() ? "" : "DESC", Objects.toString(key.getNullOrdering(), "").replace('_', ' '));
      Expression value = reader.read(key.getExpression());
      order.add(
          new Select.Order(
              value.operands().isEmpty() ? named(value) : withAliases(value),
              !key.isAsc(),
              key.getNullOrdering() == OrderByElement.NullOrdering.NULLS_FIRST));
    }
  }

  /** Of two clauses that say the same, the second stays unused. */
  private void rows(PlainSelect select) {
    Limit clause = select.getLimit();
    Fetch fetch = select.getFetch();
    if (select.getTop() != null) {
      limit = count("TOP", select.getTop().getExpression());
    } else if (clause != null) {
      limit = count("LIMIT", clause.getRowCount());
    } else if (fetch != null) {
      words.use(fetch.isFetchParamFirst() ? "FIRST" : "NEXT");
      fetch.getFetchParameters().stream()
          .filter(word -> word.matches("(?i)ROWS?|ONLY"))
          .forEach(words::use);
      limit = count("FETCH", fetch.getExpression());
    }
    if (select.getOffset() != null) {
      words.use(Objects.toString(select.getOffset().getOffsetParam(), ""));
      offset = count("OFFSET", select.getOffset().getOffset());
    } else if (clause != null && clause.getOffset() != null) {
      offset = count("", clause.getOffset());
    }
  }

  private int count(String word, @Nullable Object node) {
    if (!(node instanceof LongValue count)) {
      throw places.error(
          places.find(word.isEmpty() ? "LIMIT" : word),
          (word.isEmpty() ? "LIMIT" : word) + " takes one whole number");
    }
    words.use(word, count.toString());
    return count.getBigIntegerValue().min(BigInteger.valueOf(Integer.MAX_VALUE)).intValue();
  }

  /** Returns what an ordinal or an alias stands for, and anything else as it is. */
  private Expression named(Expression e) {
    if (e.operator() == Operator.NUMBER) {
      if (star
          || !e.text().matches("[1-9][0-9]{0,8}")
          || Integer.parseInt(e.text()) > outputs.size()) {
        throw places.locate(
            new ExpressionException(
                e,
                star
                    ? "beside *, name the column"
                    : "a column's number must be from 1 to " + outputs.size()));
      }
      return outputs.get(Integer.parseInt(e.text()) - 1).value();
    }
    return e.operator() == Operator.COLUMN ? aliases.getOrDefault(Column.fold(e.text()), e) : e;
  }

  private Expression withAliases(Expression e) {
    places.requireSmall(List.of(e));
    if (e.operator() == Operator.AGGREGATE || groups.contains(e)) {
      return e;
    }
    return e.operator() == Operator.COLUMN ? named(e) : places.rebuild(e, this::withAliases);
  }
}
