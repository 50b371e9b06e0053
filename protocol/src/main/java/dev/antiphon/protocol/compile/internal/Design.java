package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a model's matrix, by R's rules, each scaled into [-1, 1] by its bounds. An
 * intercept comes first.
 */
public final class Design {
  private static final Range ZERO_TO_ONE = new Range(BigDecimal.ZERO, BigDecimal.ONE);

  /** A value in the data's units is {@code centre + half * scaled}. */
  public record Scale(double centre, double half) {
    static final Scale NONE = new Scale(0, 1);
  }

  /**
   * A column, other than the intercept.
   *
   * @param indicator whether it has just two values, of which one may be rare
   * @param term the place of its term
   */
  public record Regressor(String name, Scale scale, boolean indicator, int term) {}

  /**
   * With no intercept, R gives the first factor a coefficient for each key. That is the same model
   * as one with an intercept, which is fitted instead.
   *
   * @param term the place of that factor's term
   * @param name that of its first key's coefficient
   */
  public record Reference(int term, String name) {}

  private record Product(String name, RowValue value, Range range, boolean indicator) {}

  private final Model model;
  private final Variables variables;
  private final RowCode code;
  private final List<Regressor> regressors = new ArrayList<>();
  private final Map<String, List<String>> levels = new LinkedHashMap<>();
  private final List<Integer> lines = new ArrayList<>();
  private final @Nullable Reference reference;

  Design(Model model, Variables variables) {
    this.model = model;
    this.variables = variables;
    code = variables.code;
    Model.Variable whole =
        model.intercept()
            ? null
            : model.terms().stream()
                .flatMap(List::stream)
                .filter(variables::isFactor)
                .findFirst()
                .orElse(null);
    int alone = whole == null ? -1 : model.terms().indexOf(List.of(whole));
    reference =
        whole == null || alone < 0 ? null : new Reference(alone, whole + keys(whole).get(0));
    if (hasIntercept()) {
      lines.add(code.whole(1).line());
    }
    for (int term = 0; term < model.terms().size(); term++) {
      List<Model.Variable> own = model.terms().get(term);
      boolean first =
          reference == null
              && whole != null
              && own.contains(whole)
              && regressors.stream()
                  .noneMatch(earlier -> model.terms().get(earlier.term()).contains(whole));
      add(term, first ? whole : null);
    }
  }

  public boolean hasIntercept() {
    return model.intercept() || reference != null;
  }

  public Optional<Reference> reference() {
    return Optional.ofNullable(reference);
  }

  public List<Regressor> regressors() {
    return Collections.unmodifiableList(regressors);
  }

  public Map<String, List<String>> levels() {
    return Collections.unmodifiableMap(levels);
  }

  /** Returns the instructions of its columns. */
  List<Integer> lines() {
    return lines;
  }

  /** Only an intercept can make up for a centre. */
  Scale scale(Range range) {
    return hasIntercept()
        ? new Scale(range.midpoint().doubleValue(), range.width().doubleValue() / 2)
        : new Scale(0, range.abs().max().doubleValue());
  }

  RowValue scaled(RowValue value, Scale scale) {
    return code.scaled(
        code.minus(value, code.constant(BigDecimal.valueOf(scale.centre()))),
        BigDecimal.ONE,
        BigDecimal.valueOf(scale.half()));
  }

  /** The first variable's keys change fastest. */
  private void add(int term, Model.@Nullable Variable whole) {
    List<Product> products = List.of();
    for (Model.Variable variable : model.terms().get(term)) {
      List<Product> own = columns(variable, variable.equals(whole) || !hasMargin(term, variable));
      if (lines.size() + model.pieces() - 1 + (long) Math.max(1, products.size()) * own.size()
          > Model.MAX_TERMS) {
        throw new ExpressionException(
            variable.value(),
            "a model may have at most "
                + Model.MAX_TERMS
                + " coefficients; use fewer terms or keys");
      }
      List<Product> before = products;
      products =
          before.isEmpty()
              ? own
              : own.stream()
                  .flatMap(right -> before.stream().map(left -> times(left, right)))
                  .toList();
    }
    for (Product product : products) {
      Scale scale = scale(product.range());
      if (!(scale.half() > 1e-50 && product.range().abs().max().doubleValue() < 1e50)) {
        throw new ExpressionException(
            model.terms().get(term).get(0).value(),
            "the bounds of " + product.name() + " are too narrow or too wide; use other units");
      }
      regressors.add(new Regressor(product.name(), scale, product.indicator(), term));
      lines.add(scaled(product.value(), scale).line());
    }
  }

  /** A factor drops its first key where an earlier term holds the rest of its own. */
  private boolean hasMargin(int term, Model.Variable variable) {
    List<Model.Variable> rest =
        model.terms().get(term).stream().filter(other -> !other.equals(variable)).toList();
    return rest.isEmpty()
        || model.terms().subList(0, term).stream().anyMatch(earlier -> earlier.containsAll(rest));
  }

  private List<Product> columns(Model.Variable variable, boolean everyKey) {
    Expression e = variable.value();
    if (!variables.isFactor(variable)) {
      return List.of(
          new Product(variable.toString(), variables.clamped(e), variables.span(e), false));
    }
    List<String> keys = keys(variable);
    RowValue place = variables.level(e);
    return IntStream.range(everyKey ? 0 : 1, keys.size())
        .mapToObj(
            key ->
                new Product(
                    variable + keys.get(key),
                    variables.among(place, keys.size(), i -> i == key),
                    ZERO_TO_ONE,
                    true))
        .toList();
  }

  private List<String> keys(Model.Variable factor) {
    List<Object> keys = variables.levels(factor.value());
    if (keys.size() < 2 || keys.size() > Model.MAX_TERMS) {
      throw new ExpressionException(
          factor.value(),
          "the factor "
              + factor
              + " must have from 2 to "
              + Model.MAX_TERMS
              + " keys, not "
              + keys.size());
    }
    return levels.computeIfAbsent(
        factor.toString(), name -> keys.stream().map(Design::word).toList());
  }

  private Product times(Product left, Product right) {
    return new Product(
        left.name() + ":" + right.name(),
        code.times(left.value(), right.value()),
        left.range().times(right.range()),
        left.indicator() && right.indicator());
  }

  private static String word(Object key) {
    if (key instanceof BigDecimal number) {
      return number.stripTrailingZeros().toPlainString();
    }
    return key instanceof Boolean ? key.toString().toUpperCase(Locale.ROOT) : key.toString();
  }
}
