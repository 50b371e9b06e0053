package dev.antiphon.protocol.plan;

import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Query;
import java.util.OptionalDouble;

/**
 * What a query would give, from public numbers alone.
 *
 * @param query the query
 * @param accuracy its expected error and accounting
 * @param error95 half the width of its widest 95% interval; for a mean that skips gaps, with none
 *     to skip and the mean at the midpoint
 * @param contributors how many users would run the circuit; 0 for divisible
 * @param andGates the circuit's AND gates for one coordinate; 0 for divisible
 * @param gamma the width of the staircase's high step, in sensitivities; empty for divisible
 */
public record Forecast(
    Query query,
    Accuracy accuracy,
    double error95,
    int contributors,
    int andGates,
    OptionalDouble gamma) {}
