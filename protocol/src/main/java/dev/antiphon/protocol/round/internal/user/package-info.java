/** A user's side of a round, from the invitation to handing over its key shares. */
@NullMarked
package dev.antiphon.protocol.round.internal.user;

import org.jspecify.annotations.NullMarked;
