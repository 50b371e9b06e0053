/** From the bytes of a proposed query to its program and its words. Privacy rests on none of it. */
@NullMarked
package dev.antiphon.protocol.round.internal.translation;

import org.jspecify.annotations.NullMarked;
