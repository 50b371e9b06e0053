/** The user and the server as state machines, with their policy, stores and outcomes. */
@NullMarked
package dev.antiphon.protocol.round;

import org.jspecify.annotations.NullMarked;
