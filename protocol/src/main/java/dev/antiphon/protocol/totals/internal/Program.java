package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A statistic in the one form that a user certifies and runs. Immutable.
 *
 * <pre>
 * cells -> instructions -> a group, or none -> the rows that a person keeps -> parts -> totals
 * </pre>
 *
 * <p>It is private whoever wrote it. An instruction reads only earlier lines, in its own row or,
 * where people are protected, in its own person's. So no neighbour changes how another's rows are
 * read. A person keeps at most the unit's number of rows. And each {@link Part} clamps what a row
 * adds as an integer, and states its steps from those clamps.
 */
public final class Program {
  /** A block has at most so many rows, and fewer if its values would be more than so many. */
  static final int MAX_BLOCK_ROWS = PackedLongs.PAGE;

  private static final int MAX_BLOCK_VALUES = 1 << 17;

  /** An instruction, and the headers of its arrays. */
  private static final int INSTRUCTION_BYTES = 200;

  /** Totals, tables and columns that need no more bytes than this stay in a core's own cache. */
  private static final int CACHE_BYTES = 1 << 18;

  private static final int CACHE_LINE = 64;

  /** A letter of a long text lies far from the last row's, behind a page that is as far. */
  private static final int LETTER_MISSES = 8;

  final List<Instruction> instructions;
  final Grid group;
  final int blockRows;

  private final Grouping grouping;
  private final List<Part> parts;
  private final int dimension;

  /**
   * @param groupLine the instruction that gives a row's group, and NULL if it counts nowhere
   */
  public Program(
      Grouping grouping, List<Instruction> instructions, int groupLine, List<Part> parts) {
    this.grouping = grouping;
    this.instructions = List.copyOf(instructions);
    this.parts = List.copyOf(parts);
    group = Grid.index(groupLine, grouping.groups());
    dimension = Math.toIntExact(this.parts.stream().mapToLong(Part::dimension).sum());
    blockRows =
        Integer.highestOneBit(
            Math.max(1, Math.min(MAX_BLOCK_ROWS, MAX_BLOCK_VALUES / this.instructions.size())));
    for (int line = 0; line < this.instructions.size(); line++) {
      for (int operand : this.instructions.get(line).operands()) {
        require(operand >= 0 && operand < line, "an instruction may read only earlier ones");
      }
    }
    require(
        unit().protectsPeople()
            || this.instructions.stream()
                .noneMatch(
                    line ->
                        line instanceof Instruction.Running || line instanceof Instruction.Last),
        "only a program that protects people can read several rows at once");
    for (Part part : this.parts) {
      require(part.grouping.equals(grouping), "a part must have its program's groups and unit");
      require(
          this.parts.size() == 1 || !(part instanceof VectorPart || part instanceof NoisePart),
          "a vector, or noise alone, must be a program's only part");
    }
  }

  /** Returns the parts, which share epsilon equally. Their totals are reported in this order. */
  public List<Part> parts() {
    return parts;
  }

  public int dimension() {
    return dimension;
  }

  public PrivacyUnit unit() {
    return grouping.unit();
  }

  /** Returns whether its totals are samples of the noise, which no row touches. */
  public boolean isNoiseAlone() {
    return !parts.isEmpty() && parts.get(0) instanceof NoisePart;
  }

  /** Returns whether it reads a row as one vector, and not through its instructions. */
  public boolean isVector() {
    return !parts.isEmpty() && parts.get(0) instanceof VectorPart;
  }

  /** Returns whether it is one round of a fit, whose other rounds need the same rows. */
  public boolean isFit() {
    return !parts.isEmpty() && parts.get(0) instanceof FitPart;
  }

  /** Returns the places of the columns that its instructions read. */
  public int[] columnsRead() {
    return instructions.stream()
        .flatMapToInt(
            line ->
                line instanceof Instruction.Load load
                    ? IntStream.of(load.column())
                    : IntStream.empty())
        .distinct()
        .toArray();
  }

  /** Returns the memory of the program itself, and of its totals. */
  public long bytes() {
    return (long) INSTRUCTION_BYTES * instructions.size()
        + tableBytes()
        + (long) Sums.BYTES * dimension;
  }

  /** Returns the memory of its tables of keys, edges and patterns. */
  public long tableBytes() {
    return tables().mapToLong(Lookup::bytes).sum()
        + TextPattern.BYTES
            * instructions.stream().filter(Instruction.Search.class::isInstance).count();
  }

  /** Returns the further memory that it takes while it runs, on a table of any size. */
  public long runningBytes() {
    return 3L * Long.BYTES * blockRows * (instructions.size() + 2)
        + blockRows * parts.stream().mapToLong(Part::rowBytes).sum()
        + (isVector() ? (long) Long.BYTES * dimension : 0);
  }

  /** Returns how many rows it takes at a time. */
  public int blockRows() {
    return isVector() ? 1 : blockRows;
  }

  /** Returns how often one row can miss the cache, which made-up rows never do. */
  public long cacheMisses() {
    long spread = (long) (isVector() ? 2 * CACHE_LINE : Sums.BYTES) * dimension;
    long misses = spread > CACHE_BYTES ? 2L * parts.stream().mapToLong(Part::touched).sum() : 0;
    // Each doubling of the tables adds a level to every search, with two doubles to compare.
    int levels = Long.SIZE - Long.numberOfLeadingZeros(tableBytes() / CACHE_BYTES);
    long texts =
        instructions.stream()
            .filter(
                line -> line instanceof Instruction.Letter || line instanceof Instruction.Search)
            .count();
    return misses + 2L * levels * tables().count() + LETTER_MISSES * texts;
  }

  private Stream<Lookup> tables() {
    return instructions.stream()
        .flatMap(
            line ->
                line instanceof Instruction.Find find ? Stream.of(find.table()) : Stream.empty());
  }

  private static void require(boolean condition, String rule) {
    if (!condition) {
      throw new IllegalStateException(rule);
    }
  }
}
