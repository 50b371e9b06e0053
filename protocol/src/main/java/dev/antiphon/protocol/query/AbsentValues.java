package dev.antiphon.protocol.query;

import dev.antiphon.protocol.compile.internal.ListedValues;
import dev.antiphon.protocol.query.internal.expression.ValueIndex;
import dev.antiphon.protocol.query.internal.expression.Values;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the values, categories and keys of a statistic that no row holds. What it finds is not
 * private, so it is only for whoever owns all the rows. Not thread-safe.
 */
public final class AbsentValues {
  private static final int EXAMPLES = 5;

  /**
   * What one column lacks.
   *
   * @param column its place among the statistic's columns
   * @param values the listed values that occur nowhere
   * @param examples a few that do occur, those that are not listed first
   */
  public record Finding(int column, List<String> values, List<String> examples) {}

  private final List<Search> searches;

  /** Starts with no rows. */
  public AbsentValues(Statistic statistic) {
    searches = ListedValues.of(statistic).stream().map(Search::new).toList();
  }

  /** Looks at a row, seen through the statistic's columns. */
  public void add(Row row) {
    for (Search search : searches) {
      search.add(row);
    }
  }

  /** Returns what the rows so far lack. */
  public List<Finding> findings() {
    return searches.stream()
        .map(Search::finding)
        .filter(one -> !one.values().isEmpty())
        .distinct()
        .toList();
  }

  private static final class Search {
    private final ListedValues list;
    private final ValueIndex index;
    private final BitSet found = new BitSet();
    private final Set<String> unlisted = new LinkedHashSet<>();
    private int lacking;

    Search(ListedValues list) {
      this.list = list;
      index = ValueIndex.of(list.values(), list.column().type(), list.exactCase());
      lacking = list.values().size();
    }

    void add(Row row) {
      if (lacking == 0) {
        return;
      }
      Object cell = Values.cell(row, list.position(), list.column().type(), list.exactCase());
      int place = index.find(cell);
      if (place >= 0) {
        lacking -= found.get(place) ? 0 : 1;
        found.set(place);
      } else if (cell != null && unlisted.size() < EXAMPLES) {
        unlisted.add(Objects.toString(row.text(list.position())));
      }
    }

    Finding finding() {
      List<String> values = list.values();
      // Two literals may spell one value, which the index knows by the first.
      List<String> absent =
          values.stream()
              .filter(
                  value ->
                      !found.get(
                          index.find(Values.parse(value, list.column().type(), list.exactCase()))))
              .toList();
      return new Finding(
          list.position(),
          absent,
          Stream.concat(unlisted.stream(), found.stream().mapToObj(values::get))
              .limit(EXAMPLES)
              .toList());
    }
  }
}
