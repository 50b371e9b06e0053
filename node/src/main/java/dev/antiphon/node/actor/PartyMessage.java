package dev.antiphon.node.actor;

/** A message for a party's actor. Only {@link Delivery} ever crosses the network. */
public interface PartyMessage {}
