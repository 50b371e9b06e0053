/** The real state machines under a virtual clock and network. */
@NullMarked
package dev.antiphon.simulator.internal.network;

import org.jspecify.annotations.NullMarked;
