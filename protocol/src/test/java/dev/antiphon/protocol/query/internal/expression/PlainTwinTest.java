package dev.antiphon.protocol.query.internal.expression;

import static dev.antiphon.protocol.RandomQueries.aggregate;
import static dev.antiphon.protocol.RandomQueries.named;
import static dev.antiphon.protocol.RandomQueries.number;
import static dev.antiphon.protocol.query.expression.Expression.of;
import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.RandomQueries;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded: a program gives each row the value that decimals give it. */
class PlainTwinTest {
  private static final int QUERIES = Integer.getInteger("queries", 400);

  @Test
  void randomExpressionsAgreeWithTheTwinOnEveryRow() {
    Set<Operator> seen = EnumSet.of(Operator.AGGREGATE, Operator.WINDOW_SUM, Operator.GROUPING);
    for (int seed = 0; seed < QUERIES; seed++) {
      assertThat(differences(seed, seed % 2 == 0, seen)).as("seed %d", seed).isEmpty();
    }
    assertThat(seen).containsExactlyInAnyOrder(Operator.values());
  }

  @Test
  void aTwinThatIgnoresLetterCaseIsCaught() {
    assertThat(IntStream.range(0, QUERIES).map(half -> 2 * half))
        .anyMatch(seed -> !differences(seed, false, new HashSet<>()).isEmpty());
  }

  @Test
  void decimalsStayDecimals() {
    assertThat(
            holds(
                of(Operator.AT_LEAST, of(Operator.SUBTRACT, named("x"), named("y")), number("0.5")),
                "8.2",
                "7.7"))
        .isTrue();
    assertThat(
            holds(
                of(
                    Operator.EQUAL,
                    of(Operator.FLOOR, of(Operator.DIVIDE, named("x"), named("y"))),
                    number("3")),
                "0.3",
                "0.1"))
        .isTrue();
    assertThat(
            holds(
                of(Operator.LESS, named("x"), named("y")),
                "9234567890123456788",
                "9234567890123456789"))
        .isTrue();
    assertThat(
            holds(
                of(Operator.EQUAL, of(Operator.ADD, named("x"), number("1")), named("y")),
                "1234567890123456788",
                "1234567890123456789"))
        .isTrue();
    assertThat(
            holds(
                of(Operator.EQUAL, named("x"), named("y")),
                "1234567890123456788",
                "1234567890123456789"))
        .isFalse();
  }

  /** Plain doubles miss a good part of the same identities. */
  @ParameterizedTest
  @EnumSource(names = {"ADD", "SUBTRACT", "MULTIPLY", "DIVIDE"})
  void randomDecimalIdentitiesHold(Operator operator) {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    int missedByDoubles = 0;
    for (int i = 0; i < 15_000; i++) {
      BigDecimal a = BigDecimal.valueOf(random.nextInt(20_000_000) - 10_000_000, random.nextInt(8));
      BigDecimal b = BigDecimal.valueOf(1 + random.nextInt(10_000_000), random.nextInt(8));
      BigDecimal[] cells =
          switch (operator) {
            case ADD -> new BigDecimal[] {a, b, a.add(b)};
            case SUBTRACT -> new BigDecimal[] {a.add(b), b, a};
            case MULTIPLY -> new BigDecimal[] {a, b, a.multiply(b)};
            default -> new BigDecimal[] {a.multiply(b), b, a};
          };
      rows.add(row(cells[0].toString(), cells[1].toString(), cells[2].toString()));
      missedByDoubles += a.doubleValue() + b.doubleValue() == a.add(b).doubleValue() ? 0 : 1;
    }
    assertThat(count(of(Operator.EQUAL, of(operator, named("x"), named("y")), named("n")), rows))
        .isEqualTo(rows.size());
    assertThat(missedByDoubles).isGreaterThan(1000);
  }

  /** Doubles miss many of these. */
  @Test
  void rootsLogarithmsAndRemaindersAreExactWhereTheirValuesAreDecimals() {
    List<Row> rows =
        IntStream.rangeClosed(1, 2000)
            .mapToObj(i -> BigDecimal.valueOf(i, i % 7).scaleByPowerOfTen(i % 12 - 6))
            .map(
                x ->
                    row(
                        x.toString(),
                        x.pow(2).toString(),
                        "123456789012345678" + x.unscaledValue().intValue() % 5 * 2))
            .toList();
    for (Expression identity :
        List.of(
            of(Operator.EQUAL, of(Operator.SQRT, named("y")), named("x")),
            of(Operator.EQUAL, of(Operator.POWER, named("y"), number("0.5")), named("x")),
            of(
                Operator.EQUAL,
                of(Operator.DIVIDE, of(Operator.EXP, of(Operator.LN, named("x"))), named("x")),
                number("1")),
            of(
                Operator.EQUAL,
                of(
                    Operator.LOG10,
                    of(
                        Operator.DIVIDE,
                        of(Operator.MULTIPLY, named("x"), number("1000")),
                        named("x"))),
                number("3")),
            of(
                Operator.EQUAL,
                of(Operator.MODULO, of(Operator.MULTIPLY, named("x"), number("3")), named("x")),
                number("0")),
            of(
                Operator.EQUAL,
                of(Operator.MODULO, of(Operator.ADD, named("n"), number("1")), number("2")),
                number("1")))) {
      assertThat(count(identity, rows)).as("%s", identity).isEqualTo(rows.size());
    }
  }

  @Test
  void aKeyThatDivisionGivesFindsItsRows() {
    Expression third = of(Operator.DIVIDE, named("k"), number("3"));
    Select select =
        RandomQueries.select(
            PrivacyUnit.ROW,
            Expression.TRUE,
            List.of(third),
            List.of(aggregate("COUNT", Expression.ONE, Expression.TRUE)));
    assertThat(
            RandomQueries.load(
                    new RandomQueries(1).rows(RandomQueries.Cells.MIXED, RandomQueries.KEYS))
                .tally(select)
                .encode())
        .hasSize(RandomQueries.KEYS)
        .containsOnly(Part.ROW_POINTS);
  }

  /** Each row is a group of its own, so the totals show its truth value and its number. */
  private static List<String> differences(int seed, boolean twinsCase, Set<Operator> seen) {
    RandomQueries random = new RandomQueries(seed);
    Expression condition = random.condition(2);
    Expression value = RandomQueries.clamped(random.measure(3));
    Stream.of(condition, value).flatMap(RandomQueries::operators).forEach(seen::add);
    List<? extends Row> rows = random.rows(RandomQueries.Cells.MIXED, RandomQueries.KEYS);
    Function<Expression, Select> byRow =
        call -> {
          Select select =
              RandomQueries.select(
                  PrivacyUnit.ROW, Expression.TRUE, List.of(named("k")), List.of(call));
          return seed % 2 == 0 ? select.withExactCase() : select;
        };
    UserData data = RandomQueries.load(rows);
    long[] holds = data.tally(byRow.apply(aggregate("COUNT", Expression.ONE, condition))).encode();
    long[] fails =
        data.tally(byRow.apply(aggregate("COUNT", Expression.ONE, of(Operator.NOT, condition))))
            .encode();
    Select sum =
        byRow.apply(
            aggregate("SUM", of(Operator.COALESCE, value, number("2000")), Expression.TRUE));
    long[] sums = data.tally(sum).encode();
    double point =
        StatisticCompiler.compile(sum).readout().parts().get(0).sensitivity() / Grid.POINTS;
    List<String> differences = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      Object truth =
          PlainEvaluator.evaluate(condition, RandomQueries.COLUMNS, rows.get(i), twinsCase);
      if (Boolean.TRUE.equals(truth) != (holds[i] > 0)
          || Boolean.FALSE.equals(truth) != (fails[i] > 0)) {
        differences.add("row " + i + ": " + condition + " is " + truth);
      }
      Object number = PlainEvaluator.evaluate(value, RandomQueries.COLUMNS, rows.get(i), twinsCase);
      if (Math.abs(
              sums[i] * point - (number instanceof BigDecimal exact ? exact.doubleValue() : 2000))
          > point) {
        differences.add("row " + i + ": " + value + " is " + number + ", not " + sums[i] * point);
      }
    }
    return differences;
  }

  private static boolean holds(Expression condition, String x, String y) {
    return count(condition, List.of(row(x, y, null))) == 1;
  }

  private static long count(Expression condition, List<Row> rows) {
    Select select =
        RandomQueries.select(
            PrivacyUnit.ROW,
            condition,
            List.of(),
            List.of(aggregate("COUNT", Expression.ONE, Expression.TRUE)));
    return RandomQueries.load(rows).tally(select).encode()[0] / Part.ROW_POINTS;
  }

  private static Row row(String x, String y, String n) {
    return new RandomQueries.TextCells("p", null, x, y, n, null, null, null, null);
  }
}
