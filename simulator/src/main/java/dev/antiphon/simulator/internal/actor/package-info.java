/** The simulator actor, the workers that pull its trials, and their cluster. */
@NullMarked
package dev.antiphon.simulator.internal.actor;

import org.jspecify.annotations.NullMarked;
