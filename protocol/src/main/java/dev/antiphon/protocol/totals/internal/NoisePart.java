package dev.antiphon.protocol.totals.internal;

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

  @Override
  public long rowPoints() {
    return 0;
  }
}
