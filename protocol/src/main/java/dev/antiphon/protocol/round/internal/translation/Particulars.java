package dev.antiphon.protocol.round.internal.translation;

import dev.antiphon.protocol.query.BinHistogram;
import dev.antiphon.protocol.query.BoundedVector;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.ClippedVector;
import dev.antiphon.protocol.query.Formulated;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.internal.expression.Values;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Words what a statistic's title leaves out, in a size that no query can blow up. */
final class Particulars {
  private static final int MAX_ITEMS = 50;

  private Particulars() {}

  static List<String> of(Statistic statistic) {
    if (statistic instanceof Formulated formula) {
      List<String> details = new ArrayList<>(of(formula.frame().select(formula.values())));
      if (formula instanceof Model) {
        details.add("one charge for at most " + Model.MAX_ROUNDS + " rounds");
      }
      return details;
    } else if (statistic instanceof Select select) {
      List<ColumnSchema> declared =
          Stream.concat(
                  select.schema().stream(),
                  Stream.ofNullable(select.perPerson())
                      .flatMap(people -> people.columns().stream()))
              .filter(column -> column.bounds() != null || !column.keys().isEmpty())
              .toList();
      return first(declared, Particulars::column);
    } else if (statistic instanceof BoundedVector vector) {
      return first(vector.sums(), sum -> sum.column() + " in " + sum.bounds());
    } else if (statistic instanceof CategoryHistogram histogram) {
      return List.of("categories " + list(histogram.categories(), category -> category));
    } else if (statistic instanceof BinHistogram histogram) {
      return List.of("bin edges " + list(histogram.edges(), BigDecimal::toPlainString));
    } else if (statistic instanceof ClippedVector vector) {
      return List.of("columns " + list(vector.names().asList(), name -> name));
    }
    return List.of();
  }

  private static String column(ColumnSchema column) {
    Bounds bounds = column.bounds();
    String range = "";
    if (bounds != null) {
      range =
          column.type().isTime()
              ? " in ["
                  + Values.written(bounds.min(), column.type())
                  + ", "
                  + Values.written(bounds.max(), column.type())
                  + "]"
              : " in " + bounds;
    }
    return column.name()
        + range
        + (column.keys().isEmpty() ? "" : " with the keys " + list(column.keys(), key -> key));
  }

  private static <T> String list(List<T> items, Function<T, String> words) {
    return String.join(", ", first(items, words));
  }

  private static <T> List<String> first(List<T> items, Function<T, String> words) {
    List<String> shown = new ArrayList<>(items.stream().limit(MAX_ITEMS).map(words).toList());
    if (items.size() > MAX_ITEMS) {
      shown.add("and " + (items.size() - MAX_ITEMS) + " more");
    }
    return shown;
  }
}
