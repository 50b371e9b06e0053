/** Attacks on a coalition's view, and the lower bound on epsilon that they give. */
@NullMarked
package dev.antiphon.simulator.internal.audit;

import org.jspecify.annotations.NullMarked;
