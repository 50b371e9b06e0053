package dev.antiphon.protocol.mpc.internal.active;

/** The places at which a party could depart from the protocol. */
public enum MpcStage {
  GREETING,
  BASE_OT_CHOICES,
  BASE_OT_CHALLENGE,
  BASE_OT_ANSWER,
  SEED_TREES,
  EXTENSION,
  COIN,
  COMMITMENT,
  DECOMMITMENT,
  CHOICE_SUMS,
  MACS,
  TRIPLE_ROWS,
  TRIPLE_BITS,
  TRIPLE_SUMS,
  BUCKETS,
  INPUTS,
  NOT_GATES,
  AND_GATES,
  OUTPUTS
}
