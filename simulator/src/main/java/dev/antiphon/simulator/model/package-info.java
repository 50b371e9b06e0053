/** What a mechanism of your own implements to stand beside the built-in ones. */
@NullMarked
package dev.antiphon.simulator.model;

import org.jspecify.annotations.NullMarked;
