package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.BoundedVector;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.L2Vector;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code vector}. */
public final class VectorOptions implements QueryOptions {
  @Option(
      names = {"--columns", "--column"},
      required = true,
      paramLabel = "A,B,C",
      description = "The columns, such as age,income or x1,...,x500.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--min",
      paramLabel = "X,Y,Z",
      description = "The lower bound: one for all the columns, or one for each.")
  List<String> min = new ArrayList<>();

  @Option(names = "--max", paramLabel = "X,Y,Z", description = "The upper bound, likewise.")
  List<String> max = new ArrayList<>();

  @Option(
      names = "--l1",
      paramLabel = "BOUND",
      description =
          "In place of bounds: scale down each row whose absolute values add up to more than this.")
  @Nullable String l1;

  @Option(
      names = "--l2",
      paramLabel = "BOUND",
      description = "Likewise for the root of the sum of a row's squares. It needs --delta.")
  @Nullable String l2;

  @Mixin MissingOption gaps = new MissingOption();

  @Mixin PrivacyOptions privacy = new PrivacyOptions();

  @Override
  public Query query() {
    return privacy.query(statistic());
  }

  private Statistic statistic() {
    long norms = Stream.of(l1, l2).filter(Objects::nonNull).count();
    if (norms == 0
        ? min.isEmpty() || max.isEmpty()
        : norms > 1 || !min.isEmpty() || !max.isEmpty()) {
      throw new IllegalArgumentException("a vector needs either --min and --max, or --l1, or --l2");
    }
    List<String> listed = Lists.read("--columns", columns);
    ColumnNames names = Flags.blame("--columns", () -> ColumnNames.of(listed));
    Missing missing = gaps.missing();
    if (l1 != null) {
      BigDecimal bound = Flags.number("--l1", l1);
      return Flags.blame("--l1", () -> new L1Vector(names, bound, missing));
    } else if (l2 != null) {
      BigDecimal bound = Flags.number("--l2", l2);
      return Flags.blame("--l2", () -> new L2Vector(names, bound, missing));
    }
    List<String> least = oneEach("--min", min, listed.size());
    List<String> greatest = oneEach("--max", max, listed.size());
    return new BoundedVector(
        IntStream.range(0, listed.size())
            .mapToObj(
                i -> new Sum(listed.get(i), Flags.bounds(least.get(i), greatest.get(i)), missing))
            .toList());
  }

  private static List<String> oneEach(String flag, List<String> values, int columns) {
    List<String> items = Lists.read(flag, values);
    if (items.size() != 1 && items.size() != columns) {
      throw new IllegalArgumentException(
          flag
              + ": give one bound, or one for each of the "
              + columns
              + " columns, not "
              + items.size());
    }
    return items.size() == 1 ? Collections.nCopies(columns, items.get(0)) : items;
  }
}
