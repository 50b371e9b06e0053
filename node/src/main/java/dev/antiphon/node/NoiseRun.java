package dev.antiphon.node;

/**
 * What it took to draw noise samples with the real protocol.
 *
 * @param samples how many were drawn
 * @param andGates the AND gates of one sample; none under the divisible mechanism
 * @param rounds the sequential message rounds of one batch, once the OTs are set up
 * @param bytes all parties' traffic
 * @param seconds the time from the first message to the last sample, set-up included
 */
public record NoiseRun(long samples, int andGates, int rounds, long bytes, double seconds) {}
