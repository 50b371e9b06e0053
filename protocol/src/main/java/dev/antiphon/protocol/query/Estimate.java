package dev.antiphon.protocol.query;

/**
 * One released number.
 *
 * @param label its column, category or bin
 * @param value the noisy value; a count is a whole number, and may be negative
 * @param low the lower end of an interval that holds the exact value for the clamped rows with
 *     probability 95% or more
 * @param high the upper end
 */
public record Estimate(String label, double value, double low, double high) {}
