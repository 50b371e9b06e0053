package dev.antiphon.protocol.mpc.internal;

import java.util.UUID;

/**
 * One party's half of the OT set-up with one peer, for both directions. It is secret.
 *
 * @param id a name that both halves share, and no other set-up has
 * @param receiver for the OTs in which this party chooses
 * @param sender for the OTs in which the peer chooses
 */
public record OtPair(UUID id, OtReceiver receiver, OtSender sender) {}
