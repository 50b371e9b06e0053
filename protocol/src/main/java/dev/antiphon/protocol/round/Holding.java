package dev.antiphon.protocol.round;

/**
 * The key shares that a holder keeps for the latest attempt of an open round. They are secret.
 *
 * @param round the round's id
 * @param attempt the attempt's id
 * @param shares one share of each participant's key
 * @param opened whether the holder has agreed to hand them over
 */
public record Holding(String round, String attempt, byte[] shares, boolean opened) {
  @Override
  public String toString() {
    return "Holding[round=" + round + ", attempt=" + attempt + ", opened=" + opened + "]";
  }
}
