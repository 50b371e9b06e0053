/** The messages of a round, and their encoding. */
@NullMarked
package dev.antiphon.protocol.round.internal.wire;

import org.jspecify.annotations.NullMarked;
