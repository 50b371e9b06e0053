package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.expression.Facts;
import dev.antiphon.protocol.query.internal.expression.ValueIndex;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The groups of a SQL query: every combination of public keys, numbered with the last key changing
 * fastest.
 */
final class Groups {
  private final List<List<Object>> keys = new ArrayList<>();
  private final List<ValueIndex> places = new ArrayList<>();
  private int count = 1;

  Groups(List<Expression> expressions, Facts facts) {
    for (Expression e : expressions) {
      List<Object> own =
          facts.keys(e).filter(known -> !known.isEmpty()).orElseThrow(() -> noKeys(e));
      if ((long) count * own.size() > Facts.MAX_KEYS) {
        throw new ExpressionException(
            e,
            "a query may have at most 100,000 groups; list fewer keys, or group by fewer things");
      }
      count *= own.size();

      keys.add(own);
      places.add(new ValueIndex(own));
    }
  }

  int count() {
    return count;
  }

  /** Returns the group that has these values, or none. */
  int find(@Nullable Object[] values) {
    int group = 0;
    boolean listed = true;
    for (int i = 0; i < values.length; i++) {
      int place = places.get(i).find(values[i]);
      listed &= place >= 0;
      group = group * keys.get(i).size() + place;
    }
    return listed ? group : Pipeline.Scope.NONE;
  }

  /** Writes a group's keys to the start of an array. */
  void keysOf(int group, @Nullable Object[] into) {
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
                ? "give --keys " + e.text() + "=A,B, or list them with IN in WHERE"
                : "give --keys for its columns, or --bounds for those under FLOOR or EXTRACT, or list them with IN in WHERE; there may be at most 100,000"));
  }
}
