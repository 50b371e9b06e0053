package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Frame;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Made-up patients whose outcome follows a known model in their age, their dose and a factor. Its
 * fields may be set before it is drawn from.
 */
public final class Cohort {
  public final Family family;
  public int people = 8000;
  public PrivacyUnit unit = new PrivacyUnit("id", 1);

  /** The linear predictor at the age of 50, with no dose and the factor's first key. */
  double base;

  double[] slopes = {0.02, -0.05, 0.4};

  /** The share of the factor's second key. */
  double level = 0.5;

  /** How many times too wide the bounds are. */
  int wide = 1;

  boolean doseIsAge;

  public Cohort(Family family) {
    this.family = family;
    base = family == Family.POISSON ? 0.5 : -1.5;
  }

  public Query query(double epsilon) {
    return Query.of(model()).epsilon(Epsilon.of(epsilon)).delta(Delta.of("1e-6")).build();
  }

  public Model model() {
    ColumnSchema outcome =
        switch (family) {
          case LINEAR -> number("y", -8 * wide, 5 * wide);
          case POISSON -> number("y", 0, (Math.ceil(4 * Math.exp(base)) + 10) * wide);
          case LOGISTIC, HAZARDS ->
              new ColumnSchema("y", Column.Type.NUMBER, false, null, List.of("0", "1"));
        };
    List<ColumnSchema> schema =
        List.of(
            outcome,
            number("age", 20, 20 + 60 * wide),
            number("dose", 0, 10 * wide),
            number("days", 0, 1000 * wide),
            new ColumnSchema("arm", Column.Type.TEXT, false, null, List.of("a", "b")),
            new ColumnSchema("id", Column.Type.TEXT, false, null, List.of()));
    boolean hazards = family == Family.HAZARDS;
    return new Model(
        new Frame(schema, Expression.TRUE, unit, false),
        family,
        column("y"),
        hazards ? column("days") : Expression.ONE,
        Model.NO_OFFSET,
        Stream.of("age", "dose", "arm")
            .map(name -> List.of(new Model.Variable(column(name), Model.Form.PLAIN)))
            .toList(),
        true,
        hazards ? 6 : 1);
  }

  /** A person with several rows has one age and one arm, and an effect of its own. */
  public UserData draw(Random random) {
    List<double[]> rows = new ArrayList<>();
    for (int person = 0; person < people; person++) {
      double age = Math.max(20, Math.min(80, Math.rint(50 + 13 * random.nextGaussian())));
      int arm = random.nextDouble() < level ? 1 : 0;
      double own = unit.maxRows() > 1 ? random.nextGaussian() : 0;
      for (int row = random.nextInt(unit.maxRows()); row >= 0; row--) {
        double dose = doseIsAge ? (age - 20) / 10 : random.nextInt(11);
        double predictor = base + own + slopes[0] * (age - 50) + slopes[1] * dose + slopes[2] * arm;
        // Hazards rise with time, and follow-up ends at random.
        double days = 500 * Math.pow(-Math.log(random.nextDouble()) / Math.exp(predictor), 1 / 1.5);
        double followed = 200 + 800 * random.nextDouble();
        double outcome =
            switch (family) {
              case LINEAR -> Math.rint(100 * (predictor + random.nextGaussian())) / 100;
              case LOGISTIC -> random.nextDouble() < 1 / (1 + Math.exp(-predictor)) ? 1 : 0;
              case POISSON -> poisson(Math.exp(predictor), random);
              case HAZARDS -> days < followed ? 1 : 0;
            };
        rows.add(
            new double[] {outcome, age, dose, Math.ceil(Math.min(days, followed)), arm, person});
      }
    }
    UserData.Builder table = UserData.builder();
    List<String> numbers = List.of("y", "age", "dose", "days");
    numbers.forEach(
        name ->
            table.numbers(
                name, rows.stream().mapToDouble(row -> row[numbers.indexOf(name)]).toArray()));
    return table
        .text("arm", rows.stream().map(row -> row[4] == 1 ? "b" : "a").toArray(String[]::new))
        .text("id", rows.stream().map(row -> "p" + (int) row[5]).toArray(String[]::new))
        .build();
  }

  static Expression column(String name) {
    return Expression.leaf(Operator.COLUMN, name);
  }

  private static ColumnSchema number(String name, double low, double high) {
    return new ColumnSchema(name, Column.Type.NUMBER, false, Bounds.of(low, high), List.of());
  }

  private static int poisson(double mean, Random random) {
    double rest = random.nextDouble();
    int count = 0;
    for (double mass = Math.exp(-mean); rest > mass && mass > 0; mass *= mean / ++count) {
      rest -= mass;
    }
    return count;
  }
}
