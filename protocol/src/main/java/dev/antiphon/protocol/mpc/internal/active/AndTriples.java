package dev.antiphon.protocol.mpc.internal.active;

/** Rows of shares with {@code z = x AND y} at each place. */
public record AndTriples(MacShares x, MacShares y, MacShares z) {}
