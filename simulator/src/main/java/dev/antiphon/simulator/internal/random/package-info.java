/** Seeded generators. Nothing outside the simulator may use them. */
@NullMarked
package dev.antiphon.simulator.internal.random;

import org.jspecify.annotations.NullMarked;
