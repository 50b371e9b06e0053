package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.RotationTree;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.ideal.Optima;
import dev.antiphon.simulator.model.Setting;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The scores that an attacker works out from a view, each larger when the target's value has moved.
 * None is told whether the view is safe: the auditor tries all of them and keeps the best.
 */
final class Attacks {
  private static final List<String> SCORES =
      List.of("size", "nearness to the moved value", "Laplace likelihood", "staircase likelihood");

  private final Game game;
  private final double unit;
  private final double move;
  private final double epsilon;
  private final double gamma;
  private final @Nullable RotationTree tree;
  private final double[] rotatedMove;
  private final double rotatedScale;

  /** Takes the size of the sensitivity in a report, and the move in one coordinate. */
  Attacks(Game game, long unit, long move) {
    Setting setting = game.setting();
    this.game = game;
    this.unit = (double) unit;
    this.move = move / this.unit;
    boolean rotated = game.mechanism().name().equals(BuiltIn.ROTATED.label());
    Epsilon spent = rotated ? setting.epsilon0() : setting.epsilon();
    epsilon = spent.doubleValue();
    gamma = Optima.of(spent, setting.sensitivity(), setting.loss()).gamma();
    tree = rotated ? RotationTree.of(setting.users(), setting.rotation()) : null;
    double[] moved = new double[setting.users()];
    moved[game.target()] = this.move;
    rotatedMove = tree == null ? moved : tree.apply(moved);
    double gap = setting.epsilon().doubleValue() - epsilon;
    rotatedScale = tree == null ? 1 : tree.lambda(setting.calibration()) / gap;
  }

  int count() {
    return View.ESTIMATES.size() * SCORES.size() + (tree == null ? 0 : 1);
  }

  String name(int attack) {
    int estimate = attack / SCORES.size();
    return estimate == View.ESTIMATES.size()
        ? "the likelihood of all the rotated reports, less the vectors that the coalition holds"
        : View.ESTIMATES.get(estimate) + ", by its " + SCORES.get(attack % SCORES.size());
  }

  /** Adds one coordinate's scores, and returns its sum of reports in units of the sensitivity. */
  double score(View view, double[] scores) {
    long[] estimates = view.estimates(game.target());
    long total = estimates[0];
    int attack = 0;
    for (long estimate : estimates) {
      double x = estimate / unit;
      scores[attack++] += x;
      scores[attack++] -= Math.abs(x - move);
      scores[attack++] += laplace(x, move);
      scores[attack++] += staircase(x);
    }
    if (tree != null) {
      scores[attack] += epsilon * staircase(total / unit) + rotated(tree, view);
    }
    return total / unit;
  }

  private double rotated(RotationTree rotation, View view) {
    double[] unmasked = new double[view.reports().length];
    Arrays.setAll(unmasked, user -> (view.reports()[user] - view.heldMasks()[user]) / unit);
    double[] u = rotation.apply(unmasked);
    double likelihood = 0;
    for (int k = 1; k < u.length; k++) {
      likelihood += laplace(u[k], rotatedMove[k]) / rotatedScale;
    }
    return likelihood;
  }

  /** Returns {@code |x| - |x - by|}, in a form that is exactly constant in each tail. */
  private static double laplace(double x, double by) {
    return Math.signum(by) * Math.max(-Math.abs(by), Math.min(Math.abs(by), 2 * x - by));
  }

  private double staircase(double x) {
    return stairsDown(x) - stairsDown(x - move);
  }

  private double stairsDown(double x) {
    return Math.floor(Math.abs(x) + 1 - gamma);
  }
}
