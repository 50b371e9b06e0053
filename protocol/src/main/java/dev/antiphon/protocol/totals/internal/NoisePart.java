package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;

/** Totals that no row touches, so that each is a sample of the noise at the whole epsilon. */
public final class NoisePart extends Part {
  private final int samples;

  public NoisePart(int samples) {
    super(Grouping.WHOLE_TABLE);
    this.samples = samples;
  }

  @Override
  public Kind kind() {
    return Kind.SUM;
  }

  @Override
  public long dimension() {
    return samples;
  }

  @Override
  public int steps() {
    return 1;
  }

  /** No neighbour moves it. Each sample is scaled as a total that one sensitivity could move. */
  @Override
  public BigInteger squaredMove() {
    return BigInteger.valueOf(Grid.POINTS).pow(2);
  }

  @Override
  public long movedTotals() {
    return 0;
  }

  @Override
  public long rowPoints() {
    return 0;
  }
}
