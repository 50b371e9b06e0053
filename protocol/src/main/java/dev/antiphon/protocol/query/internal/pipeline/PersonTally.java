package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.internal.expression.Values;
import java.math.BigDecimal;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps, of each person's rows that are in a group, a uniform sample of at most {@code maxRows},
 * and adds those up. Which rows a person keeps depends on that person's rows and on secret coins
 * alone. A kept value has 16 significant digits, so that it fits a word.
 */
public final class PersonTally implements Tally {
  private static final long NULL = Long.MIN_VALUE;
  private static final int PERSON_BYTES = 160;

  /** Each kept row is its group and then its values. */
  private static final class Person {
    long[] kept = {};
    long seen;
  }

  private final Statistic statistic;
  private final Pipeline pipeline;
  private final Pipeline.Scope scope;
  private final int idColumn;
  private final int maxRows;
  private final int width;
  private final Prg coins = Prg.from(new SecureRandom());
  private final Map<String, Person> people = new HashMap<>();
  private long rows;

  PersonTally(Statistic statistic, Pipeline pipeline) {
    this.statistic = statistic;
    this.pipeline = pipeline;
    scope = pipeline.newScope();
    idColumn =
        statistic.columns().stream()
            .map(column -> Column.fold(column.name()))
            .toList()
            .indexOf(Column.fold(statistic.unit().person()));
    maxRows = statistic.unit().maxRows();
    width = 1 + pipeline.arguments();
  }

  /** Returns the most memory that one row can take, which is when it is a person's only one. */
  public static long bytesForARow(Pipeline pipeline) {
    return PERSON_BYTES + 2L * Long.BYTES * (1 + pipeline.arguments());
  }

  @Override
  public Statistic statistic() {
    return statistic;
  }

  @Override
  public void add(Row row) {
    rows++;
    int group = scope.groupOf(row);
    String id = row.folded(idColumn);
    if (group == Pipeline.Scope.NONE || id == null) {
      return;
    }
    Person person = people.computeIfAbsent(id, unseen -> new Person());
    long place = person.seen < maxRows ? person.seen : coins.below(person.seen + 1);
    person.seen++;
    if (place < maxRows) {
      int start = (int) place * width;
      if (start == person.kept.length) {
        person.kept =
            Arrays.copyOf(person.kept, Math.min(maxRows * width, Math.max(width, 2 * start)));
      }
      person.kept[start] = group;
      Row values = scope.shown(row);
      for (int i = 1; i < width; i++) {
        person.kept[start + i] = pack(values.number(i - 1));
      }
    }
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public long[] encode() {
    Accumulators accumulators = new Accumulators(pipeline);
    ArgumentRow row = new ArgumentRow(width - 1);
    for (Person person : people.values()) {
      accumulators.nextPerson();
      for (int start = 0; start < Math.min(person.seen, maxRows) * width; start += width) {
        for (int i = 1; i < width; i++) {
          row.values[i - 1] = unpack(person.kept[start + i]);
        }
        accumulators.add((int) person.kept[start], row);
      }
    }
    // No part of such a query may depend on the number of rows.
    return accumulators.totals(0);
  }

  /** A clamped value's scale fits a byte. The parts clamp it again after this rounding. */
  private static long pack(@Nullable BigDecimal value) {
    if (value == null) {
      return NULL;
    }
    BigDecimal rounded = value.round(Values.DIGITS);
    return rounded.scaleByPowerOfTen(rounded.scale()).longValue() << Byte.SIZE
        | (rounded.scale() & 0xff);
  }

  private static @Nullable BigDecimal unpack(long word) {
    return word == NULL ? null : BigDecimal.valueOf(word >> Byte.SIZE, (byte) word);
  }
}
