/** Cuts scenarios into trials, runs them, and adds up what they measured. */
@NullMarked
package dev.antiphon.simulator.internal.trial;

import org.jspecify.annotations.NullMarked;
