package dev.antiphon.protocol.round;

import java.util.List;

/**
 * The rounds that the server has not finished, by id.
 *
 * @param running the round whose attempt is under way, if any
 * @param queued the rounds that come next, in order
 * @param committed the rounds that wait for their holders' shares
 */
public record ServerStatus(List<String> running, List<String> queued, List<String> committed) {}
