/** The server's side of a round, from the invitations to the release. */
@NullMarked
package dev.antiphon.protocol.round.internal.server;

import org.jspecify.annotations.NullMarked;
