package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.antiphon.protocol.RandomQueries;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.BinHistogram;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.data.StoredRows;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Seeded, and with no stopwatch: on different tables of one public size, a random query takes the
 * same path through the code, and allocates the same bytes.
 */
class EqualWorkTest {
  private static final int QUERIES = Integer.getInteger("queries", 40);

  /** More than a block, and no whole number of them. */
  private static final int PUBLIC_ROWS = 300;

  /** Makes, for one seed, a task for each table. It is loaded among the traced classes. */
  public static final class Tasks implements BiFunction<Integer, Boolean, List<Runnable>> {
    private final Map<Boolean, List<StoredRows>> tables = new HashMap<>();

    @Override
    public List<Runnable> apply(Integer seed, Boolean padded) {
      boolean people = seed % 2 != 0;
      Statistic statistic = statistic(seed, people ? new PrivacyUnit("id", 3) : PrivacyUnit.ROW);
      Program program =
          statistic instanceof Model model
              ? HostileFits.program(model, new Random(seed))
              : StatisticCompiler.compile(statistic).program();
      List<Column> columns = statistic.columns();
      return tables.computeIfAbsent(people, Tasks::tables).stream()
          .<Runnable>map(
              rows -> () -> rows.totals(program, columns, padded ? PUBLIC_ROWS : rows.rows()))
          .toList();
    }

    private static Statistic statistic(int seed, PrivacyUnit unit) {
      return switch (seed) {
        case 0 -> new Sum("x", Bounds.of(-1, 2), Missing.fill(1));
        case 2 -> new Mean("y", Bounds.of(0, 1), Missing.skip());
        case 4 -> new Count("x", "1", true);
        case 6 -> new CategoryHistogram("u", List.of("a", "7", "b"));
        case 8 ->
            new BinHistogram(
                "y", List.of(BigDecimal.ZERO, BigDecimal.ONE, BigDecimal.TEN), Missing.skip());
        case 10 ->
            new L1Vector(ColumnNames.of(List.of("x", "y", "n")), BigDecimal.TEN, Missing.skip());
        case -1, -2, -3, -4, -5, -6, -7, -8 ->
            HostileFits.model(Family.values()[(-1 - seed) / 2], unit);
        case 12, 13 -> new RandomQueries(seed).everyFunction(unit);
        case 15, 17 -> new RandomQueries(seed).perPerson();
        default -> new RandomQueries(seed).select(unit);
      };
    }

    /** Where people are protected only the cap is public, so these have from no rows up to it. */
    private static List<StoredRows> tables(boolean people) {
      return Stream.of(RandomQueries.Cells.values())
          .map(
              kind ->
                  new RandomQueries(1)
                      .rows(kind, people ? 100 * ((kind.ordinal() + 1) % 4) : PUBLIC_ROWS))
          .map(rows -> (StoredRows) RandomQueries.load(rows).arranged(people ? "id" : ""))
          .toList();
    }
  }

  @Test
  void everyTableTakesTheSamePathAndTheSameBytes() throws ReflectiveOperationException {
    BiFunction<Integer, Boolean, List<Runnable>> traced = traced("");
    Tasks plain = new Tasks();
    for (int seed = -8; seed < QUERIES; seed++) {
      assertThat(takeOnePath(traced.apply(seed, true))).as("the path of seed %d", seed).isTrue();
      assertThat(allocateAlike(plain.apply(seed, true))).as("the bytes of seed %d", seed).isTrue();
    }
  }

  @Test
  void theQueriesHaveEveryKindOfInstructionOperationAndFacet() {
    Set<Object> seen = new HashSet<>();
    for (int seed = 0; seed < QUERIES; seed++) {
      Statistic statistic =
          Tasks.statistic(seed, seed % 2 == 1 ? new PrivacyUnit("id", 3) : PrivacyUnit.ROW);
      for (Instruction line : StatisticCompiler.compile(statistic).program().instructions) {
        seen.add(line.getClass());
        if (line instanceof Instruction.Load load) {
          seen.add(load.facet().kind());
        } else if (line instanceof Instruction.Apply apply) {
          seen.add(apply.operation());
        } else if (line instanceof Instruction.Running running) {
          seen.add(running.operation());
        }
      }
    }
    assertThat(seen)
        .containsAll(List.of(Instruction.class.getPermittedSubclasses()))
        .containsAll(List.of(Operation.values()))
        .containsAll(List.of(Facet.Kind.values()));
  }

  /** Made-up rows have no text, so they never wait for a letter. */
  @Test
  void theClockAllowsForReadingLetters() {
    ToLongFunction<Expression> misses =
        where ->
            StatisticCompiler.compile(
                    RandomQueries.select(
                        PrivacyUnit.ROW,
                        where,
                        List.of(),
                        List.of(RandomQueries.aggregate("COUNT", Expression.ONE, Expression.TRUE))))
                .program()
                .cacheMisses();

    assertThat(misses.applyAsLong(Expression.of(Operator.IS_NULL, RandomQueries.named("u"))))
        .isZero();
    assertThat(
            misses.applyAsLong(
                new Expression(Operator.LIKE, "e11%", List.of(RandomQueries.named("u")))))
        .isPositive();
  }

  @Test
  void aPlantedBranchIsCaught() throws ReflectiveOperationException {
    assertThat(takeOnePath(traced("select").apply(0, true))).isFalse();
  }

  @Test
  void aPlantedAllocationIsCaught() throws ReflectiveOperationException {
    assertThat(allocateAlike(traced("min").apply(0, true))).isFalse();
  }

  @Test
  void stoppingAtTheLastRealRowIsCaught() throws ReflectiveOperationException {
    assertThat(takeOnePath(traced("").apply(1, false))).isFalse();
  }

  @SuppressWarnings("unchecked")
  private static BiFunction<Integer, Boolean, List<Runnable>> traced(String planted)
      throws ReflectiveOperationException {
    return (BiFunction<Integer, Boolean, List<Runnable>>)
        new TracedClasses(planted).loadClass(Tasks.class.getName()).getConstructor().newInstance();
  }

  /** The first run also initialises classes. */
  private static boolean takeOnePath(List<Runnable> tasks) {
    tasks.get(0).run();
    return tasks.stream().map(TracedClasses::path).distinct().count() == 1;
  }

  /**
   * The compiler may remove an allocation between two tasks, so it tries again. A leak never goes.
   */
  private static boolean allocateAlike(List<Runnable> tasks) {
    return IntStream.range(0, 20)
        .anyMatch(again -> tasks.stream().map(EqualWorkTest::bytes).distinct().count() == 1);
  }

  private static long bytes(Runnable task) {
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = thread.getCurrentThreadAllocatedBytes();
    task.run();
    return thread.getCurrentThreadAllocatedBytes() - before;
  }
}
