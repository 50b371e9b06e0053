/** Who takes part, and the shape that every party's state machine has. */
@NullMarked
package dev.antiphon.protocol.party;

import org.jspecify.annotations.NullMarked;
