package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;

/**
 * The scores and factors that a block of rows proposes, in doubles, with the same work for any.
 * Privacy needs only that row {@code i} of each array follows from row {@code i} of the block.
 */
final class FitRows {
  /** Beyond this, a linear predictor no longer changes a mean. */
  private static final double MOST_LOG = 40;

  /**
   * For each coefficient, the rows' scores times the matrix. A row that does not count has zeros.
   */
  final double[][] scores;

  /** The sum of the squares of a row's factors. */
  final double[] squares;

  private final FitPart.Lines lines;
  private final double[] coefficients;
  private final double[] matrix;
  private final double radius;
  private final int size;

  /** For each coefficient, the rows' terms times the matrix. */
  private final double[][] terms;

  /** For each piece, the roots of the rows' weights. */
  private final double[][] roots;

  private final double[] predictors;
  private final double[] values;
  private final double[] norms;

  FitRows(FitPart part, int rows) {
    lines = part.lines;
    coefficients = part.point.coefficients().stream().mapToDouble(b -> b).toArray();
    matrix = part.point.matrix().stream().mapToDouble(a -> a).toArray();
    size = part.size;
    radius = part.point.scoreRadius();
    norms = new double[rows];
    scores = new double[size][rows];
    terms = new double[size][rows];
    roots = new double[lines.pieces().size()][rows];
    squares = new double[rows];
    predictors = new double[rows];
    values = new double[rows];
  }

  void evaluate(RowBlock block) {
    int rows = block.rows;
    read(block, lines.offset(), predictors);
    Arrays.fill(squares, 0);
    for (int j = 0; j < size; j++) {
      Arrays.fill(terms[j], 0);
      Arrays.fill(scores[j], 0);
    }
    for (int term = 0; term < lines.terms().size(); term++) {
      read(block, lines.terms().get(term), values);
      addTimes(predictors, values, coefficients[term], rows);
      for (int j = 0; j < size; j++) {
        addTimes(terms[j], values, matrix[term * size + j], rows);
      }
    }
    for (int piece = 0; piece < roots.length; piece++) {
      weigh(block, piece);
      for (int j = 0; j < size; j++) {
        add(piece, j, rows);
      }
    }
  }

  /** Writes one coordinate of the rows' factors in one piece. */
  void factor(int piece, int j, double[] out, int rows) {
    double own = own(piece, matrix, size, j);
    double[] root = roots[piece];
    double[] term = terms[j];
    for (int i = 0; i < rows; i++) {
      out[i] = root[i] * (term[i] + own);
    }
  }

  /**
   * Sets a piece's roots, and leaves its residuals in {@code values}. Clipping only the rows with
   * an event would bias a fit, so a row whose one event would be clipped weighs less whatever its
   * outcome.
   */
  private void weigh(RowBlock block, int piece) {
    double own = own(piece, coefficients, 1, 0);
    double[] root = roots[piece];
    read(block, lines.pieces().get(piece).response(), values);
    read(block, lines.pieces().get(piece).exposure(), root);
    FitPart.Link link = lines.link();
    Arrays.fill(norms, 0);
    for (int j = 0; j < size; j++) {
      addSquares(norms, terms[j], own(piece, matrix, size, j), block.rows);
    }
    for (int i = 0; i < block.rows; i++) {
      double mean = predictors[i] + own;
      double weight = 1;
      double kept = 1;
      if (link != FitPart.Link.IDENTITY) {
        double power = exp(Masks.within(mean, 0x1p-60, MOST_LOG));
        double rest = link == FitPart.Link.LOGIT ? 1 / (1 + power) : 1;
        mean = power * rest;
        weight = mean * rest;
        kept = Masks.within(radius / Math.sqrt(norms[i] + 0x1p-200), 0x1p-60, 1);
      }
      double exposure = Math.abs(root[i]);
      values[i] = (values[i] - mean * exposure) * kept;
      root[i] = Math.sqrt(weight * exposure * kept);
    }
  }

  private void add(int piece, int j, int rows) {
    double own = own(piece, matrix, size, j);
    double[] root = roots[piece];
    double[] term = terms[j];
    double[] score = scores[j];
    for (int i = 0; i < rows; i++) {
      score[i] += values[i] * (term[i] + own);
    }
    for (int i = 0; i < rows; i++) {
      double factor = root[i] * (term[i] + own);
      squares[i] += factor * factor;
    }
  }

  /**
   * Returns what a piece's own coefficient adds, from numbers with so many for each coefficient.
   */
  private double own(int piece, double[] numbers, int width, int j) {
    return piece == 0 ? 0 : numbers[(lines.terms().size() + piece - 1) * width + j];
  }

  private static void read(RowBlock block, int line, double[] out) {
    double[] cells = block.values[line].high;
    for (int i = 0; i < block.rows; i++) {
      out[i] = Masks.pick(block.counted[i], FitPoint.moderate(cells[i]), 0);
    }
  }

  private static void addSquares(double[] sums, double[] numbers, double plus, int rows) {
    for (int i = 0; i < rows; i++) {
      sums[i] += (numbers[i] + plus) * (numbers[i] + plus);
    }
  }

  private static void addTimes(double[] sums, double[] addends, double factor, int rows) {
    for (int i = 0; i < rows; i++) {
      sums[i] += addends[i] * factor;
    }
  }

  /**
   * A short series, squared eight times. It is good to 9 digits, and unlike the library's has no
   * branch.
   */
  private static double exp(double x) {
    double t = x * 0x1p-8;
    double power =
        1
            + t
                * (1
                    + t
                        * (1. / 2
                            + t
                                * (1. / 6
                                    + t
                                        * (1. / 24
                                            + t
                                                * (1. / 120
                                                    + t
                                                        * (1. / 720
                                                            + t
                                                                * (1. / 5040
                                                                    + t * (1. / 40320))))))));
    for (int squarings = 0; squarings < 8; squarings++) {
      power *= power;
    }
    return power;
  }
}
