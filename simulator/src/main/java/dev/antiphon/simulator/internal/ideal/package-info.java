/** The mechanisms as floating-point laws, with their closed forms. */
@NullMarked
package dev.antiphon.simulator.internal.ideal;

import org.jspecify.annotations.NullMarked;
