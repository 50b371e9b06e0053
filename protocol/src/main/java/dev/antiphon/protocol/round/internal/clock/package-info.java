/** Trusted: when a user may speak after work whose time would give a secret away. */
@NullMarked
package dev.antiphon.protocol.round.internal.clock;

import org.jspecify.annotations.NullMarked;
