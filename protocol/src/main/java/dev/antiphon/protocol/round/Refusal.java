package dev.antiphon.protocol.round;

/**
 * A user's reason for staying out of a round. It never depends on the user's cells.
 *
 * @param user the user's name
 * @param reason what the user said, to be shown as text
 */
public record Refusal(String user, String reason) {}
