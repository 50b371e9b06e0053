package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.party.PartyId;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What one party was asked to evaluate, in either mode.
 *
 * @param party its place among the parties
 * @param weights those of each number of a lane; none for XOR shares of the outputs
 */
record EvaluationTask(
    Circuit circuit,
    List<PartyId> parties,
    int party,
    int lanes,
    long[][] weights,
    Evaluation.@Nullable Inputs inputs,
    Pairings pairings,
    Prg prg,
    BiConsumer<PartyId, byte[]> outbox) {}
