/** Exact samplers for the noise that one user draws alone. They use integers only. */
@NullMarked
package dev.antiphon.protocol.noise.internal;

import org.jspecify.annotations.NullMarked;
