package dev.antiphon.protocol.noise.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.noise.RotationTree;
import java.math.BigInteger;

/** Draws one contributor's zero-sum vectors for the rotated mechanism. */
public final class RotationSampler {
  private final RotationPlan plan;

  public RotationSampler(RotationPlan plan) {
    this.plan = plan;
  }

  /** Returns one entry for each user, modulo {@code 2^64}, in units of {@code 1/n} grid point. */
  public long[] draw(Prg prg) {
    BigInteger[] moves = new BigInteger[plan.tree().users() - 1];
    for (int node = 0; node < moves.length; node++) {
      moves[node] = ExactSamplers.discreteLaplace(prg, plan.scale(node));
    }
    BigInteger[] leaves = split(plan.tree(), moves);
    long[] vector = new long[leaves.length];
    for (int user = 0; user < vector.length; user++) {
      vector[user] = leaves[user].longValue();
    }
    return vector;
  }

  /**
   * Splits a total of zero down the tree. This needs true integers: after a product that wrapped,
   * the leaves would still add up to zero, but the certificate would not describe them.
   */
  static BigInteger[] split(RotationTree tree, BigInteger[] moves) {
    BigInteger[] totals = new BigInteger[tree.users()];
    totals[0] = BigInteger.ZERO;
    for (int node = 0; node < moves.length; node++) {
      int first = tree.firstUser(node);
      int left = tree.leftUsers(node);
      BigInteger total = totals[first];
      BigInteger[] division =
          total
              .multiply(BigInteger.valueOf(left))
              .divideAndRemainder(BigInteger.valueOf((long) left + tree.rightUsers(node)));
      BigInteger floor =
          division[1].signum() < 0 ? division[0].subtract(BigInteger.ONE) : division[0];
      totals[first] = floor.add(moves[node]);
      totals[first + left] = total.subtract(totals[first]);
    }
    return totals;
  }
}
