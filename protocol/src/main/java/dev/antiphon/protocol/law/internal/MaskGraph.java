package dev.antiphon.protocol.law.internal;

import java.util.BitSet;

/** Which participants share a mask. The simulator's audit reads the same graph as a round. */
public final class MaskGraph {
  private MaskGraph() {}

  /**
   * Returns a rank's neighbours: on a circle, the nearest {@code h} on each side, with {@code 2h >=
   * T + 1}. That Harary graph is {@code 2h}-connected, or complete, so the honest users stay
   * connected whichever {@code T} users collude.
   */
  public static BitSet neighbours(int rank, int size, int collusion) {
    BitSet neighbours = new BitSet();
    for (int distance = 1; distance <= Math.min(collusion / 2 + 1, size / 2); distance++) {
      neighbours.set((rank + distance) % size);
      neighbours.set((rank - distance + size) % size);
    }
    return neighbours;
  }
}
