package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The groups of a SQL query: every combination of public keys, numbered with the last key changing
 * fastest.
 */
public final class Groups {
  private final List<List<@Nullable Object>> keys = new ArrayList<>();
  private final List<Expression> expressions;
  private int count = 1;

  /** With {@code nullKeys}, NULL is the last key of each expression that may be NULL. */
  public Groups(List<Expression> expressions, Deductions known, boolean nullKeys) {
    this.expressions = expressions;
    for (Expression e : expressions) {
      List<@Nullable Object> own =
          new ArrayList<>(
              known.keys(e).filter(some -> !some.isEmpty()).orElseThrow(() -> noKeys(e)));
      if (nullKeys && known.mayBeNull(e)) {
        own.add(null);
      }
      if ((long) count * own.size() > Deductions.MAX_KEYS) {
        throw new ExpressionException(
            e,
            "a query may have at most 100,000 groups; list fewer keys, or group by fewer things");
      }
      count *= own.size();

      keys.add(own);
    }
  }

  public int count() {
    return count;
  }

  /** Returns how many groups, which follow each other, agree on all but so many last keys. */
  public int span(int lastKeys) {
    return keys.stream()
        .skip((long) keys.size() - lastKeys)
        .mapToInt(List::size)
        .reduce(1, (a, b) -> a * b);
  }

  /** Writes the instructions for a row's group, which is NULL if one of its keys is not listed. */
  public RowValue ofRow(RowCode code) {
    RowValue group = code.whole(0);
    for (int i = 0; i < keys.size(); i++) {
      RowValue value = code.of(expressions.get(i));
      List<Object> listed = keys.get(i).stream().flatMap(Stream::ofNullable).toList();
      RowValue place = KeySearch.place(code, value, listed);
      if (listed.size() < keys.get(i).size()) {
        place = code.choose(code.isNull(value), code.whole(listed.size()), place);
      }
      group = i == 0 ? place : code.plus(code.times(group, code.whole(keys.get(i).size())), place);
    }
    return group;
  }

  /** Writes a group's keys to the start of an array. */
  public void keysOf(int group, @Nullable Object[] into) {
    for (int i = keys.size() - 1, rest = group; i >= 0; rest /= keys.get(i--).size()) {
      into[i] = keys.get(i).get(rest % keys.get(i).size());
    }
  }

  private static ExpressionException noKeys(Expression e) {
    return new ExpressionException(
        e,
        "GROUP BY "
            + e
            + " needs public keys: "
            + (e.operator() == Operator.COLUMN
                ? "declare the keys of " + e.text() + ", or list them with IN in WHERE"
                : "declare keys for its columns, or bounds for those under FLOOR or EXTRACT, or list them with IN in WHERE; there may be at most 100,000"));
  }
}
