package dev.antiphon.simulator.internal.experiment;

import dev.antiphon.protocol.mpc.Security;

/**
 * How the first contributor deviates, and what stands in its way.
 *
 * @param security the mode of the evaluation
 * @param skipped the share of the circuit's coins whose NOT gates it leaves out, the rarest first
 */
public record Cheating(Security security, double skipped) {}
