package dev.antiphon.node.actor;

import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;

/**
 * Replaces a party's machine between two events. All that the old one held in memory is dropped.
 *
 * @param next the behaviour of the new machine
 * @param replyTo who hears that the old one has had its last event
 */
public record Become(Behavior<PartyMessage> next, ActorRef<Boolean> replyTo)
    implements PartyMessage, NoSerializationVerificationNeeded {}
