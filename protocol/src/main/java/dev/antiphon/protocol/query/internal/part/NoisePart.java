package dev.antiphon.protocol.query.internal.part;

import java.util.Map;

/** Totals that no row touches, so that each is a sample of the noise at the whole epsilon. */
public record NoisePart(int dimension, double sensitivity) implements Part {
  @Override
  public String name() {
    return "noise alone";
  }

  @Override
  public Kind kind() {
    return Kind.SUM;
  }

  @Override
  public int steps() {
    return 1;
  }

  @Override
  public long gridRow() {
    return 0;
  }

  @Override
  public Accumulator newAccumulator() {
    return new CountPart(name(), row -> false, false, dimension, 1, 1).newAccumulator();
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of("sample", noise.deviation() * sensitivity);
  }
}
