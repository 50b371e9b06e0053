package dev.antiphon.protocol.round.internal.clock;

import java.util.List;
import java.util.function.Supplier;

/**
 * Work on secrets: adding up rows, or drawing noise alone. All but {@code work} is public.
 *
 * @param shape is the same for jobs with the same chores
 * @param bytes the memory that it holds while it runs
 * @param work touches nothing of the machine, and returns what the machine is to do next
 */
public record Job(
    String round, String shape, long bytes, List<Chore> chores, Supplier<Runnable> work) {}
