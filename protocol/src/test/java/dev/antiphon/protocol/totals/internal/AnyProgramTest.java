package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.antiphon.protocol.RandomQueries;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.data.StoredRows;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded. Privacy must not rest on the compiler, so these programs are nonsense: wrong types,
 * absurd origins and factors, and groups that do not exist. Still no neighbour moves a part too
 * far.
 */
class AnyProgramTest {
  private static final double[] FACTORS = {
    1, -1, 0x1p52, 1e300, Double.NaN, Double.POSITIVE_INFINITY
  };

  @Test
  void noNeighbourMovesAPartFurtherThanItSaysAndSomeMoveItThatFar() {
    assertThat(worstExcess(1)).isZero();
  }

  @Test
  void twoPlantedNeighboursMoveItFurther() {
    assertThat(worstExcess(2)).isPositive();
  }

  @Test
  void aProgramThatCouldLeakIsNotBuilt() {
    Grouping people = new Grouping(new PrivacyUnit("id", 2), false, 1);
    List<Instruction> ahead = List.of(new Instruction.Apply(Operation.NOT, List.of(0)));
    List<Instruction> one = List.of(new Instruction.Constant(Pair.ZERO));
    List<Runnable> faults =
        List.of(
            () -> new Program(people, ahead, 0, List.of()),
            () ->
                new Program(people, one, 0, List.of(new CountPart(Grouping.WHOLE_TABLE, 0, false))),
            () -> new Program(people, one, 0, List.of(new VectorPart(1, false, 1, 0))),
            () ->
                new Program(
                    Grouping.WHOLE_TABLE,
                    List.of(one.get(0), new Instruction.Running(Operation.ADD, 0)),
                    0,
                    List.of()),
            () -> new SumPart(people, Grid.index(0, 2), 1),
            () -> new SumAndCountPart(people, new Grid(0, Pair.ZERO, 1, -1, 1)),
            () -> new Grid(0, Pair.ZERO, 1, 0, Grid.PERIOD + 1));
    faults.forEach(fault -> assertThatIllegalStateException().isThrownBy(fault::run));
  }

  /** With a bound that makes no sense, floating point may propose anything. */
  @ParameterizedTest
  @ValueSource(doubles = {1, -1, 0, Double.NaN})
  void aClippedRowNeverExceedsTheLimitWhateverTheBound(double bound) {
    Random random = new Random(2);
    VectorPart part = new VectorPart(3, false, bound, Double.NaN);
    long[] row = new long[3];
    for (int trial = 0; trial < 4000; trial++) {
      double[] cells =
          random.longs(3).mapToDouble(trial % 2 == 0 ? Double::longBitsToDouble : x -> x).toArray();
      long fits = part.clip(i -> cells[i], row);
      long norm = Arrays.stream(row).map(x -> Math.abs(x & fits)).sum();
      assertThat(norm)
          .isBetween(bound == 1 && trial % 2 == 1 ? VectorPart.LIMIT - 8 : 0, VectorPart.LIMIT);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, -1, 0, Double.NaN, Double.POSITIVE_INFINITY})
  void norDoesItUnderAnL2Bound(double bound) {
    Random random = new Random(3);
    VectorPart part = new VectorPart(3, true, bound, Double.NaN);
    long[] row = new long[3];
    BigInteger limit = BigInteger.valueOf(VectorPart.LIMIT).pow(2);
    for (int trial = 0; trial < 4000; trial++) {
      double[] cells =
          random.longs(3).mapToDouble(trial % 2 == 0 ? Double::longBitsToDouble : x -> x).toArray();
      long fits = part.clip(i -> cells[i], row);
      BigInteger squares =
          Arrays.stream(row)
              .mapToObj(x -> BigInteger.valueOf(x & fits).pow(2))
              .reduce(BigInteger.ZERO, BigInteger::add);
      assertThat(squares)
          .isBetween(
              bound == 1 && trial % 2 == 1 ? limit.subtract(limit.shiftRight(20)) : BigInteger.ZERO,
              limit);
    }
  }

  /**
   * Returns the most steps by which so many neighbours move a part, beyond those that it states.
   */
  private static long worstExcess(int neighbours) {
    long worst = Long.MIN_VALUE;
    for (int seed = 0; seed < 400; seed++) {
      Random random = new Random(seed * 0x9e3779b97f4a7c15L);
      Program program = program(random);
      List<RandomQueries.TextCells> rows =
          new RandomQueries(seed).rows(RandomQueries.Cells.MIXED, 12);
      // A running value follows the random order of a person's rows.
      IntStream.range(0, 3).forEach(i -> rows.get(i).cells()[0] = "old " + i);
      List<Row> before = new ArrayList<>(rows.subList(0, 3));
      List<Row> after = new ArrayList<>(before);
      for (int i = 3; i < (program.unit().protectsPeople() ? rows.size() : 3 + neighbours); i++) {
        rows.get(i).cells()[0] = "new " + i % neighbours;
        after.add(rows.get(i));
      }
      after.subList(0, program.unit().protectsPeople() ? 0 : neighbours).clear();
      long[] moves = totals(program, after);
      long[] old = totals(program, before);
      Part part = program.parts().get(0);
      long steps =
          IntStream.range(0, old.length)
              .mapToLong(i -> -Math.floorDiv(-Math.abs(moves[i] - old[i]), part.stepPoints()))
              .sum();
      worst = Math.max(worst, steps - part.steps());
    }
    return worst;
  }

  private static long[] totals(Program program, List<Row> rows) {
    return ((StoredRows) RandomQueries.load(rows).arranged("id"))
        .totals(program, RandomQueries.COLUMNS, 20);
  }

  private static Program program(Random random) {
    List<Instruction> lines = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      Facet facet =
          new Facet(Facet.Kind.values()[random.nextInt(Facet.Kind.values().length)], false, 0);
      lines.add(new Instruction.Load(1 + random.nextInt(8), i == 0 ? Facet.NUMBER : facet));
    }
    for (int i = 0; i < 4; i++) {
      Operation operation = Operation.values()[random.nextInt(Operation.values().length)];
      lines.add(
          new Instruction.Apply(
              operation, random.ints(operation.operands, 0, lines.size()).boxed().toList()));
    }
    int groups = random.nextInt(3);

    PrivacyUnit unit = random.nextBoolean() ? PrivacyUnit.ROW : new PrivacyUnit("id", 3);
    lines.add(new Instruction.Letter(5, true, random.nextInt(lines.size())));
    lines.add(
        new Instruction.Search(
            6,
            false,
            random.nextInt(lines.size()),
            random.nextInt(lines.size()),
            new TextPattern(List.of(List.of(TextPattern.ANY)), 30)));
    if (unit.protectsPeople()) {
      lines.add(new Instruction.Last());
      for (Operation operation : List.of(Operation.ADD, Operation.MULTIPLY, Operation.LESSER)) {
        lines.add(new Instruction.Running(operation, random.nextInt(lines.size())));
      }
    }
    Grouping grouping = new Grouping(unit, groups > 0, Math.max(1, groups));
    int line = random.nextInt(lines.size());
    Grid grid =
        new Grid(
            line,
            new Pair(random.nextInt(3), 0),
            FACTORS[random.nextInt(FACTORS.length)],
            -random.nextInt(2) * Grid.PERIOD,
            Grid.PERIOD);
    Part part =
        switch (random.nextInt(3)) {
          case 0 -> new CountPart(grouping, line, unit.protectsPeople() && random.nextBoolean());
          case 1 -> new TreePart(grouping, line, 2);
          default -> new SumPart(grouping, grid, 0);
        };
    return new Program(grouping, lines, random.nextInt(lines.size()), List.of(part));
  }
}
