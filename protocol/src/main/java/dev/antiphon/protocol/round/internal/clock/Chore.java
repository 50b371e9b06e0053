package dev.antiphon.protocol.round.internal.clock;

import java.util.function.Supplier;

/**
 * A piece of a {@link Job} that can be timed with no secret in it.
 *
 * @param repeats how often the job does it
 * @param extraNanos what each time may take beyond the made-up piece, such as for missing the cache
 * @param madeUp prepares a task that does it once, on made-up rows or with draws that are not used
 */
public record Chore(long repeats, long extraNanos, Supplier<Runnable> madeUp) {}
