/** How a user makes its noise with the other users. */
@NullMarked
package dev.antiphon.protocol.round.internal.noise;

import org.jspecify.annotations.NullMarked;
