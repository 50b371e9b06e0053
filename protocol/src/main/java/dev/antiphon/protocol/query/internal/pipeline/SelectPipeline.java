package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.internal.aggregate.Aggregate;
import dev.antiphon.protocol.query.internal.aggregate.Argument;
import dev.antiphon.protocol.query.internal.aggregate.Estimator;
import dev.antiphon.protocol.query.internal.aggregate.Parts;
import dev.antiphon.protocol.query.internal.expression.Facts;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;
import dev.antiphon.protocol.query.internal.part.Part;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** A SQL query. */
final class SelectPipeline implements Pipeline {
  private final Select select;
  private final Types types;
  private final Groups groups;
  private final List<Part> parts;
  private final List<Argument> arguments;
  private final Map<Expression, Estimator> estimators = new LinkedHashMap<>();

  SelectPipeline(Select select) {
    this.select = select;
    types = new Types(select.schema(), select.exactCase());
    Set<Expression> calls = SelectChecks.calls(select, types);
    Facts facts = new Facts(types).given(select.where());
    groups = new Groups(select.groups(), facts);
    Parts wanted = new Parts(select, types, facts, groups.count());
    for (Aggregate aggregate : Aggregate.ALL) {
      calls.stream()
          .filter(call -> aggregate.names().contains(call.text()))
          .forEach(call -> estimators.put(call, aggregate.plan(call, wanted)));
    }
    parts = wanted.all();
    arguments = wanted.arguments();
    long cells =
        Math.max(
            parts.stream().mapToLong(Part::dimension).sum(),
            (long) groups.count() * select.outputs().size());
    if (cells > Statistic.MAX_DIMENSION) {
      throw new ExpressionException(
          select.groups().isEmpty() ? select.outputs().get(0).value() : select.groups().get(0),
          String.format(
              Locale.ROOT,
              "the query has %,d cells, and the limit is %,d; use fewer groups, aggregates or bins for quantiles",
              cells,
              Statistic.MAX_DIMENSION));
    }
  }

  @Override
  public String name() {
    return "sql";
  }

  @Override
  public String title() {
    return select.toString();
  }

  @Override
  public List<Part> parts() {
    return parts;
  }

  @Override
  public Scope newScope() {
    return new SelectScope(select, groups, arguments);
  }

  @Override
  public int arguments() {
    return arguments.size();
  }

  @Override
  public Answer read(NoisyTotals totals) {
    return new SelectReader(select, types, groups, estimators, totals).read();
  }
}
