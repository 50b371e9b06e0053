/** Exact samplers for the noise that one user draws alone. They use integers only. */
@NullMarked
package dev.antiphon.protocol.internal.noise;

import org.jspecify.annotations.NullMarked;
