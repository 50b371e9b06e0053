package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.RandomQueries;
import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.compile.internal.ModelCompiler;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Frame;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;

/**
 * Models of the tables of {@link RandomQueries}, and rounds of them that no honest server would
 * send.
 */
public final class HostileFits {
  private HostileFits() {}

  public static Model model(Family family, PrivacyUnit unit) {
    List<ColumnSchema> schema =
        RandomQueries.SCHEMA.stream()
            .map(
                column ->
                    List.of("x", "y").contains(column.name())
                        ? column.withBounds("0", "3")
                        : column)
            .toList();
    boolean timed = family == Family.HAZARDS || family == Family.POISSON;
    Model.Variable x = new Model.Variable(RandomQueries.named("x"), Model.Form.PLAIN);
    Model.Variable b = new Model.Variable(RandomQueries.named("b"), Model.Form.PLAIN);
    return new Model(
        new Frame(schema, Expression.TRUE, unit, false),
        family,
        RandomQueries.named(family == Family.LINEAR || family == Family.POISSON ? "k" : "b"),
        timed ? RandomQueries.named("y") : Expression.ONE,
        Model.NO_OFFSET,
        List.of(List.of(x), List.of(b), List.of(x, b)),
        true,
        family == Family.HAZARDS ? 3 : 1);
  }

  public static Program program(Model model, Random random) {
    ModelCompiler compiler = new ModelCompiler(model);
    int size = compiler.size();
    // A third of the rounds have everyday numbers, whose rows reach the limits exactly.
    boolean wild = random.nextInt(3) > 0;
    DoubleSupplier number =
        () ->
            wild && random.nextBoolean()
                ? Math.scalb(random.nextGaussian(), random.nextInt(2090) - 1070)
                : random.nextGaussian();
    DoubleSupplier radius = () -> Math.scalb(1.0, wild ? random.nextInt(200) - 59 : -3);
    int steps = 1 << random.nextInt(26);
    FitPoint point =
        new FitPoint(
            DoubleStream.generate(number).limit(size).boxed().toList(),
            DoubleStream.generate(number).limit(size * size).boxed().toList(),
            radius.getAsDouble(),
            radius.getAsDouble(),
            new FitPoint.Limits(
                steps, 1 << random.nextInt(26), limit(random), limit(random), limit(random)));
    return compiler
        .compile(new FitRound(1, point, model.pieces() == 1 ? List.of() : List.of(0.2, 0.5)))
        .program();
  }

  private static long limit(Random random) {
    return Grid.PERIOD >> random.nextInt(20);
  }
}
