package dev.antiphon.protocol.noise;

import java.util.Arrays;

/**
 * The orthogonal matrix {@code S} of the rotated mechanism, held as a binary tree over the users.
 * Immutable; every operation on a vector takes {@code O(n)} time.
 *
 * <p>Row 0 is all {@code 1/sqrt(n)}. Row {@code k + 1} belongs to inner node {@code k}, which has
 * {@code L} consecutive users on its left and the next {@code R} on its right. It holds {@code
 * sqrt(R / (L (L+R)))} for the former and {@code -sqrt(L / (R (L+R)))} for the latter. A node is
 * numbered before its children, so node 0 is the root.
 */
public final class RotationTree {
  // A pass over the tree keeps each subtree's running value at the index of its first user.
  private final int[] firsts;
  private final int[] lefts;
  private final int[] rights;

  private RotationTree(int users, Rotation rotation) {
    firsts = new int[users - 1];
    lefts = new int[users - 1];
    rights = new int[users - 1];
    int count = add(0, 0, users, rotation);
    for (int node = 0; node < count; node++) {
      count = add(count, firsts[node], lefts[node], rotation);
      count = add(count, firsts[node] + lefts[node], rights[node], rotation);
    }
  }

  /** Returns the tree over two users or more. */
  public static RotationTree of(int users, Rotation rotation) {
    Require.users(users);
    return new RotationTree(users, rotation);
  }

  /** Returns {@code n}. There are {@code n - 1} inner nodes. */
  public int users() {
    return firsts.length + 1;
  }

  /** Returns the first user under an inner node, counting from 0. */
  public int firstUser(int node) {
    return firsts[node];
  }

  /** Returns the number of users on an inner node's left. */
  public int leftUsers(int node) {
    return lefts[node];
  }

  /** Returns the number of users on an inner node's right. */
  public int rightUsers(int node) {
    return rights[node];
  }

  /** Returns {@code U = S Z}. */
  public double[] apply(double[] z) {
    double[] sums = requireLength(z).clone();
    double[] u = new double[users()];
    for (int node = firsts.length - 1; node >= 0; node--) {
      double left = sums[firsts[node]];
      double right = sums[firsts[node] + lefts[node]];
      u[node + 1] = norm(node) * (left / lefts[node] - right / rights[node]);
      sums[firsts[node]] = left + right;
    }
    u[0] = sums[0] / Math.sqrt(users());
    return u;
  }

  /** Returns {@code Z} from {@code U}: the transpose of {@code S} is its inverse. */
  public double[] applyTranspose(double[] u) {
    double[] z = new double[users()];
    z[0] = requireLength(u)[0] / Math.sqrt(users());
    for (int node = 0; node < firsts.length; node++) {
      double moved = norm(node) * u[node + 1];
      descend(z, node, moved / lefts[node], -moved / rights[node]);
    }
    return z;
  }

  /** Returns, for each user, the sum of its column of {@code |S|} without row 0. */
  public double[] columnSums() {
    double[] sums = new double[users()];
    for (int node = 0; node < firsts.length; node++) {
      descend(sums, node, norm(node) / lefts[node], norm(node) / rights[node]);
    }
    return sums;
  }

  /**
   * Returns the Laplace scale of {@code U_2..U_n}, in units of {@code sensitivity / (epsilon -
   * epsilon0)}.
   */
  public double lambda(Calibration calibration) {
    return switch (calibration) {
      case PAPER -> users() - 1;
      case TIGHT -> Arrays.stream(columnSums()).max().orElseThrow();
    };
  }

  /** Returns {@code sqrt(LR / (L+R))}: what a unit of the node's coordinate moves between sides. */
  double norm(int node) {
    return Math.sqrt((double) lefts[node] * rights[node] / (lefts[node] + rights[node]));
  }

  /** Hands a node's running sum to its two children, with something added for each. */
  void descend(double[] sums, int node, double left, double right) {
    sums[firsts[node] + lefts[node]] = sums[firsts[node]] + right;
    sums[firsts[node]] += left;
  }

  private int add(int node, int first, int size, Rotation rotation) {
    if (size == 1) {
      return node;
    }
    firsts[node] = first;
    rights[node] =
        switch (rotation) {
          case HAAR -> size / 2;
          case HELMERT -> 1;
        };
    lefts[node] = size - rights[node];
    return node + 1;
  }

  private double[] requireLength(double[] vector) {
    if (vector.length != users()) {
      throw new IllegalArgumentException(
          "the vector must have " + users() + " entries, not " + vector.length);
    }
    return vector;
  }
}
