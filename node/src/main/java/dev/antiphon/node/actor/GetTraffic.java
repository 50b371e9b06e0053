package dev.antiphon.node.actor;

import dev.antiphon.protocol.party.Traffic;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.ActorRef;

/**
 * Asks a user's or the server's actor for its counts.
 *
 * @param replyTo who gets them
 */
public record GetTraffic(ActorRef<Traffic> replyTo)
    implements PartyMessage, NoSerializationVerificationNeeded {}
