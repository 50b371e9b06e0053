package dev.antiphon.simulator.internal.report;

import dev.antiphon.simulator.internal.ideal.BuiltIn;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the page's script draws. It gets these as JSON, and knows nothing of experiments. */
sealed interface Figure {
  /** An axis, with its label. A linear one may be made to reach zero. */
  record Axis(String label, boolean log, boolean fromZero) {}

  /** A measured value, with its 95% interval. Without {@code x} it holds along the whole axis. */
  record Point(@Nullable Double x, double y, double low, double high) {}

  /**
   * Markers for what was measured, and a line.
   *
   * @param name its entry in the legend
   * @param style its colour and marker, or {@link #BOUND}
   * @param points the markers
   * @param line the closed form if there is one, or else the markers joined
   */
  record Series(String name, int style, List<Point> points, List<Point> line) {
    /** The style of a limit: black and dashed. */
    static final int BOUND = -1;

    static int styleOf(BuiltIn mechanism) {
      return switch (mechanism) {
        case CENTRAL, CENTRAL_GAUSSIAN -> 0;
        case INDEPENDENT_LAPLACE -> 1;
        case INDEPENDENT_STAIRCASE, INDEPENDENT_GAUSSIAN -> 2;
        case ROTATED -> 3;
        case RING, RING_GAUSSIAN -> 4;
        case DIVISIBLE, DIVISIBLE_GAUSSIAN -> 5;
        case RING_LAPLACE -> 6;
      };
    }
  }

  /** A labelled vertical rule. */
  record Rule(String label, double x) {}

  /** A chart of series. */
  record Plot(String title, String note, Axis x, Axis y, List<Series> series, List<Rule> rules)
      implements Figure {}

  /** A density over a square, as rows of equal cells from the bottom left. */
  record Heat(String title, String note, double range, double[][] cells) implements Figure {}
}
