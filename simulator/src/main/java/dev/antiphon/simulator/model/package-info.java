/** What a mechanism of your own implements, and the faults that an audit can plant. */
@NullMarked
package dev.antiphon.simulator.model;

import org.jspecify.annotations.NullMarked;
