package dev.antiphon.simulator.internal.report;

import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.trial.Density;
import dev.antiphon.simulator.internal.trial.ResultRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The two figures of a measured density. */
final class Densities {
  private Densities() {}

  static List<Figure> of(ResultRow line, Density density, List<Field> swept) {
    long samples = line.scenario().samples();
    String name =
        Plotter.describe(line, Stream.concat(Stream.of(Field.MECHANISM), swept.stream()).distinct())
            .collect(Collectors.joining(", "));
    String note = String.format(Locale.ROOT, "A histogram of %,d samples.", samples);
    double[][] cells = new double[Density.BINS][Density.BINS];
    List<Figure.Point> outline = new ArrayList<>();
    double half = density.range() / Density.BINS;
    for (int i = 0; i < Density.BINS; i++) {
      int second = i;
      Arrays.setAll(cells[i], first -> density.joint(first, second, samples));
      double height = density.ofSum(i, samples);
      outline.add(new Figure.Point(density.centre(i) - half, height, height, height));
      outline.add(new Figure.Point(density.centre(i) + half, height, height, height));
    }
    int style = BuiltIn.named(line.scenario().mechanism()).map(Figure.Series::styleOf).orElse(0);
    return List.of(
        new Figure.Heat("Joint density of (Z₁, Z₂): " + name, note, density.range(), cells),
        new Figure.Plot(
            "Density of the error in the sum: " + name,
            note,
            new Figure.Axis("Sum of the users' noise", false, true),
            new Figure.Axis("Density", false, true),
            List.of(new Figure.Series(name, style, List.of(), outline)),
            List.of()));
  }
}
